#pragma once

#include <vector>

#include "kinetics/mover.hpp"
#include "kinetics/reference_hops.hpp"

namespace eglass {

/// A reference algorithm: computes every rate afresh after every hop, and picks the next hop in
/// proportion to its rate.
///
/// The caller's clock ticks at `attempt_rate`, which no total rate R exceeds. Skipping a geometric
/// number of ticks, each a hop with probability R / attempt_rate, makes the wait exponential with
/// mean 1 / R. A skip that outlasts the remaining ticks is forgotten, since it has no memory.
class RejectionFree final : public Mover {
 public:
  RejectionFree(const Sample& sample, Electrons& electrons, double attempt_rate);

  void advance(StreamKey key, const Bath& bath, double weight, Progress& progress,
               Tally& tally) override;

 private:
  struct Pair {
    Slot from = 0;
    Slot to = 0;
    double tunnelling = 0;
  };

  /// Fills running_rates_, and returns the total.
  double sum_rates(const Bath& bath);
  /// The pair with its electron, if it has one, at `from`.
  [[nodiscard]] Pair oriented(const Pair& pair) const;

  ReferenceHops hops_;
  double attempt_rate_;
  std::vector<Pair> pairs_;  ///< Each unordered pair within the hop range.
  std::vector<double> running_rates_;
};

}  // namespace eglass
