#pragma once

#include "potential/pending.hpp"

namespace eglass {

/// Exact costs for moves of any length. On a large lattice it lets the moves wait, and sums over
/// them for each cost, until one FFT is cheaper than going on so: O(sqrt N) per move.
class LongMoves {
 public:
  explicit LongMoves(Electrons& electrons);

  /// The move's exact cost, if that may be below `limit`; else any number from `limit` up.
  double cost_below(Slot from, Slot to, double limit) {
    ++questions_;
    const Level stale = electrons_.cost(from, to);
    return pending_.size() == 0 ? static_cast<double>(stale) * coupling_.unit()
                                : with_pending(from, to, stale, limit);
  }
  void move(Slot from, Slot to);
  /// Leaves the electrons' levels exact.
  void settle();

  /// Nominal nanoseconds spent so far.
  [[nodiscard]] double work() const { return work_; }

 private:
  double with_pending(Slot from, Slot to, Level stale, double limit);

  Electrons& electrons_;
  const Coupling& coupling_;
  PendingMoves pending_;
  double questions_ = 0;  ///< Since the last move.
  double waste_ = 0;      ///< Since the last flush.
  double work_ = 0;
};

}  // namespace eglass
