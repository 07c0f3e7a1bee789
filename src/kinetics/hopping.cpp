#include "kinetics/hopping.hpp"

#include <bit>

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
    source_.load(progress.position / batch_size);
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
  const Box& box = electrons_.landscape().sites().box();
  int examined = 0;
  int tallied = begin;
  while (begin < end) {
    const simd::Survivors survivors = source_.screen(begin, tracker);
    begin = survivors.end;
    for (std::uint32_t mask = survivors.mask; mask != 0; mask &= mask - 1) {
      const int k = survivors.begin + std::countr_zero(mask);
      if (k >= end) break;
      ++examined;
      const std::optional<Attempt> attempt = source_.attempt(k, electrons_);
      if (!attempt || !tracker.costs_less(attempt->hop, attempt->threshold)) continue;
      tally.dwell(tracker.energy(), weight * (k - tallied));
      tallied = k;
      tally.count_hop(box.displacement(attempt->hop.path.extent), attempt->hop.path.length);
      tracker.perform(attempt->hop);
      begin = k + 1;  // the hop has changed what survives
      break;
    }
  }
  tally.dwell(tracker.energy(), weight * (end - tallied));
  return examined;
}

}  // namespace eglass
