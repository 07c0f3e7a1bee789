#include "kinetics/hopping.hpp"

#include <algorithm>

namespace eglass {
namespace {

// Nominal nanoseconds.
constexpr double attempt_cost = 2;
constexpr double survivor_cost = 50;

}  // namespace

Hopping::Hopping(const Sample& sample, Electrons& electrons, Engine engine)
    : electrons_(electrons),
      may_switch_(engine == Engine::automatic),
      source_(sample.hop_table(), sample.landscape()),
      direct_(electrons) {
  const Landscape& landscape = sample.landscape();
  if (landscape.coupling().potential().vanishes()) return;
  if (engine == Engine::deferred || (may_switch_ && DeferredTracker::suits(landscape))) {
    deferred_.emplace(electrons);
  }
}

void Hopping::advance(StreamKey key, const Bath& bath, double weight, Progress& progress,
                      Tally& tally) {
  constexpr int batch_size = simd::AttemptBatch::size;
  source_.prepare(key, bath);
  Tracker* tracker = deferred_ ? static_cast<Tracker*>(&*deferred_) : &direct_;
  tracker->start();
  double budget = slice_budget(electrons_.landscape());
  while (progress.remaining > 0 && tracker->work() < budget) {
    const auto begin = static_cast<int>(progress.position % batch_size);
    const auto count =
        static_cast<int>(std::min<std::uint64_t>(batch_size - begin, progress.remaining));
    source_.load(progress.position / batch_size, tracker->margin());
    const int survivors = run_batch(*tracker, begin, begin + count, weight, tally);
    budget -= count * attempt_cost + survivors * survivor_cost;
    progress.position += count;
    progress.remaining -= count;
    if (!tracker->review() && may_switch_) {
      tracker = &direct_;
      tracker->start();
    }
  }
  tracker->settle();
}

int Hopping::run_batch(Tracker& tracker, int begin, int end, double weight, Tally& tally) {
  const Arrangement& sites = electrons_.landscape().sites();
  int examined = 0;
  int tallied = begin;
  Hop hop;
  for (int k = source_.screen(begin, tracker); k < end; k = source_.screen(k + 1, tracker)) {
    ++examined;
    const double threshold = source_.attempt(k, electrons_, hop);
    if (threshold == Bath::never || !tracker.costs_less(hop, threshold)) continue;
    tally.dwell(tracker.energy(), weight * (k - tallied));
    tallied = k;
    tracker.perform(hop);
    tally.count_hop(hop.path.length);
    for (int axis = 0; axis < sites.box().dimensions; ++axis) {
      tally.dipole[axis] += sites.displacement(hop.path, axis);
    }
  }
  tally.dwell(tracker.energy(), weight * (end - tallied));
  return examined;
}

}  // namespace eglass
