#pragma once

#include "potential/pending.hpp"

namespace eglass {

/// Exact costs for moves of any length. On a large lattice it lets the moves wait, and sums over
/// them for each cost, until one FFT is cheaper than going on so: O(sqrt N) per move.
class LongMoves {
 public:
  explicit LongMoves(Electrons& electrons);

  Level cost(Slot from, Slot to) {
    ++questions_;
    const Level cost = electrons_.cost(from, to);
    return pending_.size() == 0 ? cost : cost + pending_effect(from, to);
  }
  void move(Slot from, Slot to);
  /// Leaves the electrons' levels exact.
  void settle();

  /// Nominal nanoseconds spent so far.
  [[nodiscard]] double work() const { return work_; }

 private:
  Level pending_effect(Slot from, Slot to);

  Electrons& electrons_;
  const Coupling& coupling_;
  PendingMoves pending_;
  double questions_ = 0;  ///< Since the last move.
  double waste_ = 0;      ///< Since the last flush.
  double work_ = 0;
};

}  // namespace eglass
