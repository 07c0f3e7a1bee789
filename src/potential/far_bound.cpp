#include "potential/far_bound.hpp"

#include <algorithm>
#include <cmath>

namespace eglass {
namespace {

constexpr double kernel_peak = 1024;

int cells_per_side(const Box& box, double radius) {
  const int wanted = static_cast<int>(std::ceil(2 * box.size / radius));
  if (box.dimensions == 3) return std::min(wanted, tile_size);
  return std::clamp((wanted + 4) / tile_size, 1, 8) * tile_size;
}

/// ceil() of a positive number, without a call to the library.
int round_up(double x) {
  const int down = static_cast<int>(x);
  return down + static_cast<int>(down < x);
}

}  // namespace

FarBound::FarBound(const Box& box, const PairPotential& potential, double radius, double scale)
    : dimensions_(box.dimensions),
      cells_(box.size, cells_per_side(box, radius)),
      pitch_(round_up_to_tile(cells_.count())),
      layers_(dimensions_ == 3 ? cells_.count() : 1),
      longest_piece_(std::max(2.3 * scale, cells_.width() / 2)),
      length_unit_(scale / 32),
      field_(static_cast<std::size_t>(pitch_) * cells_.count() * layers_),
      strips_(box.size, round_up(box.size / scale)),
      kink_(2 * potential.force(box.size / 2)) {
  tabulate(potential, radius);
  for (auto& covers : covers_) covers.resize(strips_.count());
}

void FarBound::tabulate(const PairPotential& potential, double radius) {
  // Within the radius the Hessian's norm is -K'(R) / R, which is below K''(R).
  const double curvature_unit = potential.curvature(radius) / kernel_peak;
  field_unit_ = curvature_unit * length_unit_ * (1 + 1e-9);
  const int side = cells_.count();
  const auto gap = [&](int offset) {
    return std::max(0, std::min(offset % side, side - offset % side) - 1) * cells_.width();
  };
  for (int z = 0; z < 2 * layers_; ++z) {
    for (int y = 0; y < 2 * side; ++y) {
      for (int x = 0; x < side + pitch_; ++x) {
        const double nearest = Box::length({gap(x), gap(y), gap(z % layers_)}) - longest_piece_ / 2;
        const double curvature = potential.curvature(std::max(nearest, radius));
        kernel_.push_back(curvature > 0 && curvature_unit > 0 ? round_up(curvature / curvature_unit)
                                                              : 0);
      }
    }
  }
}

void FarBound::update(std::span<const PendingMoves::Change> changes) {
  sources_.clear();
  for (const PendingMoves::Change& change : changes) {
    deposit(change);
    cover_strips(change);
  }
  greatest_ =
      simd::add_sources({kernel_.data(), cells_.count(), pitch_, layers_}, sources_, field_.data());
}

void FarBound::deposit(const PendingMoves::Change& change) {
  const Segment& dipole = change.segment;
  const auto add = [&](double fraction, double length) {
    const Position middle = dipole.at(fraction);
    sources_.push_back(
        {{cells_.of(middle[0]), cells_.of(middle[1]), dimensions_ == 3 ? cells_.of(middle[2]) : 0},
         change.sign * round_up(length / length_unit_)});
  };
  if (dipole.length <= longest_piece_) {
    add(0.5, dipole.length);
    return;
  }
  const int pieces = round_up(dipole.length / longest_piece_);
  for (int piece = 0; piece < pieces; ++piece) add((piece + 0.5) / pieces, dipole.length / pieces);
}

void FarBound::cover_strips(const PendingMoves::Change& change) {
  for (int axis = 0; axis < dimensions_; ++axis) {
    const double tail = strips_.unwrapped(change.segment.origin[axis]);
    const double head =
        strips_.unwrapped(change.segment.origin[axis] + change.segment.extent[axis]);
    const int end = round_up(std::max(tail, head));
    for (int strip = static_cast<int>(std::min(tail, head)); strip < end; ++strip) {
      const int covers = covers_[axis][strips_.wrap(strip)] += change.sign;
      if (covers > most_covers_[axis]) {
        most_covers_[axis] = covers;
        kink_slope_ = kink_ * Box::length(most_covers_);
      }
    }
  }
}

double FarBound::slope(const Segment& hop) const {
  if (dimensions_ == 3 || hop.length >= cells_.width()) return slope();
  // A hop shorter than a cell stays within the four cells that its ends span.
  const Position end = hop.at(1);
  const int x = cells_.of(hop.origin[0]);
  const int other_x = cells_.of(end[0]);
  const std::int32_t* row = &field_[cells_.of(hop.origin[1]) * pitch_];
  const std::int32_t* other_row = &field_[cells_.of(end[1]) * pitch_];
  return std::max({row[x], row[other_x], other_row[x], other_row[other_x]}) * field_unit_ +
         kink_slope_;
}

void FarBound::clear() {
  std::fill(field_.begin(), field_.end(), 0);
  for (auto& covers : covers_) std::fill(covers.begin(), covers.end(), 0);
  greatest_ = 0;
  most_covers_ = {};
  kink_slope_ = 0;
}

}  // namespace eglass
