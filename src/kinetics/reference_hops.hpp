#pragma once

#include "kinetics/bath.hpp"
#include "kinetics/sample.hpp"
#include "kinetics/tally.hpp"
#include "potential/electrons.hpp"

namespace eglass {

/// The rate of a hop and its effect, straight from the definitions, for the reference algorithms.
class ReferenceHops {
 public:
  ReferenceHops(const Sample& sample, Electrons& electrons);

  [[nodiscard]] const Electrons& electrons() const { return electrons_; }
  [[nodiscard]] const Arrangement& sites() const { return electrons_.landscape().sites(); }

  /// exp(-2r/a), or 0 beyond the hop range.
  [[nodiscard]] double tunnelling(Slot a, Slot b) const;
  /// The other factor of the rate, from an occupied site to an empty one.
  [[nodiscard]] double activation(Slot from, Slot to, const Bath& bath) const;
  /// Moves the electron, updates every site and counts the hop. Returns the change of H.
  double perform(Slot from, Slot to, Tally& tally);

 private:
  [[nodiscard]] double cost(Slot from, Slot to) const;

  Electrons& electrons_;
  double decay_;  ///< 2 / a
  double range_;
};

}  // namespace eglass
