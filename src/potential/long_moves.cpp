#include "potential/long_moves.hpp"

#include <cmath>
#include <utility>

namespace eglass {

LongMoves::LongMoves(Electrons& electrons)
    : electrons_(electrons), coupling_(electrons.landscape().coupling()), pending_(electrons, 1) {}

Level LongMoves::pending_effect(Slot from, Slot to) {
  const Level effect = pending_.effect(from, to);
  waste_ += pending_.effect_cost(pending_.size());
  if (waste_ > coupling_.bulk_cost(pending_.size())) settle();
  return effect;
}

void LongMoves::move(Slot from, Slot to) {
  // With q costs per move, waiting for P moves costs flush / P + q (a + b P / 2) for each.
  const double questions = std::exchange(questions_, 0);
  const double flush = coupling_.bulk_cost(electrons_.landscape().sites().site_count());
  const double fixed = pending_.effect_cost(0);
  const double waiting =
      questions * fixed + std::sqrt(2 * flush * questions * (pending_.effect_cost(1) - fixed));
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
