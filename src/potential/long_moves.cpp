#include "potential/long_moves.hpp"

#include <cmath>
#include <utility>

namespace eglass {

LongMoves::LongMoves(Electrons& electrons)
    : electrons_(electrons), coupling_(electrons.landscape().coupling()), pending_(electrons, 1) {}

double LongMoves::with_pending(Slot from, Slot to, Level stale, double limit) {
  const auto [effect, error] = pending_.rough_effect(from, to);
  double cost = static_cast<double>(stale) * coupling_.unit() + effect - error;
  if (cost < limit)
    cost = static_cast<double>(stale + pending_.effect(from, to)) * coupling_.unit();
  waste_ += pending_.rough_cost(pending_.size()) * (cost < limit ? 3 : 1);
  if (waste_ > coupling_.bulk_cost(pending_.size())) settle();
  return cost;
}

void LongMoves::move(Slot from, Slot to) {
  // With q costs per move, waiting for P moves costs flush / P + q (a + b P / 2) for each.
  const double questions = std::exchange(questions_, 0);
  const double flush = coupling_.bulk_cost(electrons_.landscape().sites().site_count());
  const double fixed = pending_.rough_cost(0);
  const double waiting =
      questions * fixed + std::sqrt(2 * flush * questions * (pending_.rough_cost(1) - fixed));
  const bool has_fft = electrons_.landscape().sites().is_lattice();
  if (pending_.size() > 0 || (has_fft && 2 * waiting < coupling_.bulk_cost(1))) {
    pending_.move(from, to);
  } else {
    electrons_.move(from, to);
    work_ += coupling_.bulk_cost(1);
  }
}

void LongMoves::settle() {
  work_ += std::exchange(waste_, 0) + coupling_.bulk_cost(pending_.size());
  pending_.flush();
}

}  // namespace eglass
