#pragma once

#include "kinetics/mover.hpp"
#include "kinetics/reference_hops.hpp"

namespace eglass {

/// A reference algorithm: an attempt picks any ordered pair of sites, and accepts by its whole
/// rate.
class UniformPairs final : public Mover {
 public:
  UniformPairs(const Sample& sample, Electrons& electrons) : hops_(sample, electrons) {}

  /// Each ordered pair comes once per unit time, since no rate exceeds 1.
  static double attempt_rate(const Model& model) {
    const auto sites = static_cast<double>(model.site_count());
    return sites * (sites - 1);
  }

  void advance(StreamKey key, const Bath& bath, double weight, Progress& progress,
               Tally& tally) override;

 private:
  ReferenceHops hops_;
};

}  // namespace eglass
