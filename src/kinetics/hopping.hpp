#pragma once

#include <optional>

#include "eglass/options.hpp"
#include "kinetics/attempt_source.hpp"
#include "kinetics/mover.hpp"
#include "kinetics/sample.hpp"
#include "potential/deferred.hpp"

namespace eglass {

/// Kinetic Monte Carlo: propose by the tunnelling weight, accept by the activation factor.
/// The caller keeps the clock: in a time t there are Poisson(attempt_rate * t) attempts.
class Hopping final : public Mover {
 public:
  Hopping(const Sample& sample, Electrons& electrons, Engine engine);

  void advance(StreamKey key, const Bath& bath, double weight, Progress& progress,
               Tally& tally) override;

 private:
  /// Makes `count` attempts, or fewer if the budget runs out. True if it made them all.
  bool run(std::uint64_t count, double weight, Progress& progress, Tally& tally);
  /// Attempts [begin, end) of the loaded batch. Returns how many passed the screen.
  int run_batch(int begin, int end, double weight, Tally& tally);

  Electrons& electrons_;
  bool may_switch_;
  AttemptSource source_;
  DirectTracker direct_;
  std::optional<DeferredTracker> deferred_;
  Tracker* tracker_ = nullptr;
  double budget_ = 0;  ///< Nominal nanoseconds left of this advance(), before the tracker's work.
};

}  // namespace eglass
