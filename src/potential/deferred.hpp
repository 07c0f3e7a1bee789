#pragma once

#include "potential/far_bound.hpp"
#include "potential/pending.hpp"
#include "potential/tracker.hpp"

namespace eglass {

/// Applies a hop's near field at once and defers the rest. An attempt is decided by ever better
/// estimates of its cost, until one has its threshold outside a proven error.
class DeferredTracker final : public Tracker {
 public:
  explicit DeferredTracker(Electrons& electrons);

  /// Whether a sample is large enough for this to be worth a try.
  static bool suits(const Landscape& landscape);

  void start() override;
  bool costs_less(const Hop& hop, double threshold) override;
  void perform(const Hop& hop) override;
  bool review() override;
  void settle() override;
  [[nodiscard]] double exact_energy() const override;

  // The estimates of a hop's cost, from the cheapest to the best.
  /// From the coarse levels alone.
  [[nodiscard]] Estimate coarse_estimate(const Hop& hop) const;
  /// Sums the pending dipoles of the nearest regions, and bounds the rest. Two dimensions only.
  Estimate nearby_estimate(const Hop& hop);
  /// Sums them all in single precision.
  [[nodiscard]] Estimate rough_estimate(const Hop& hop) const;
  [[nodiscard]] double exact_cost(const Hop& hop) const;

 private:
  /// The costs that a flush would end, since the last one, and what they were at the last review.
  struct Ledger {
    double waste = 0;
    double batches = 0;
    double hops = 0;
    double reviewed_waste = 0;
    double reviewed_total = 0;
    double reviewed_batches = 0;
  };

  /// eps_to - eps_from + offset of the occupations, in coarse units.
  [[nodiscard]] std::int64_t coarse_difference(const Hop& hop) const;
  /// The cost without the pending moves, as an energy.
  [[nodiscard]] double stale_cost(const Hop& hop) const;
  [[nodiscard]] double flush_cost() const;

  const Landscape& landscape_;
  const NearField& near_;
  double scale_;
  PendingMoves pending_;
  FarBound bound_;
  double hop_cost_;
  double far_rounding_;
  double core_rounding_;
  double phase_error_;  ///< Of a length.
  double parabola_;     ///< The smoothed potential falls by this times r^2 from its centre.
  Ledger ledger_;
  std::vector<PendingMoves::Tiles> nearby_;
};

}  // namespace eglass
