#pragma once

#include <algorithm>
#include <array>
#include <cmath>
#include <cstdint>
#include <span>

#include "model/arrangement.hpp"

namespace eglass {

/// An electron that left `tail` and sits on `head`. Either end may be absent.
struct Dipole {
  static constexpr Slot absent = -1;
  Slot tail = absent;
  Slot head = absent;
};

}  // namespace eglass

namespace eglass::simd {

/// Whole-number coordinates in [0, period).
using GridPoint = std::array<std::int32_t, 3>;

/// The pair potential as a whole number, flat within a core. It uses only correctly rounded
/// operations, so every instruction set gives the same number.
struct GridPotential {
  int dimensions = 2;
  std::int32_t period = 0;
  float core_squared = 0;
  float image_squared = 0;  ///< 0 without a gate.
  float strength = 0;

  [[nodiscard]] float distance_squared(const GridPoint& a, const GridPoint& b) const {
    float sum = 0;
    for (int axis = 0; axis < dimensions; ++axis) {
      const std::int32_t direct = std::abs(a[axis] - b[axis]);
      const auto shortest = static_cast<float>(std::min(direct, period - direct));
      sum += shortest * shortest;
    }
    return sum;
  }

  std::int32_t operator()(float distance_squared) const {
    const float squared = std::max(distance_squared, core_squared);
    float value = strength / std::sqrt(squared);
    if (image_squared > 0) value -= strength / std::sqrt(squared + image_squared);
    return static_cast<std::int32_t>(std::lrint(value));
  }
};

struct alignas(64) PointTile {
  std::array<std::array<std::int32_t, tile_size>, 3> coordinates{};

  [[nodiscard]] GridPoint at(int lane) const {
    return {coordinates[0][lane], coordinates[1][lane], coordinates[2][lane]};
  }
  void set(int lane, const GridPoint& point) {
    for (int axis = 0; axis < 3; ++axis) coordinates[axis][lane] = point[axis];
  }
};

/// Sixteen dipoles. One whose ends coincide adds nothing.
struct DipoleTile {
  PointTile tails;
  PointTile heads;
};

/// Adds the dipoles' potential to every slot, from the coordinates.
void add_potential(const GridPotential& potential, std::span<const PointTile> sites,
                   std::span<const Dipole> dipoles, std::int64_t* levels);

/// The potential of a charge at the origin, by row; a row has side + pitch entries, periodic in x.
struct LatticeTable {
  const std::int32_t* values;
  int side;
  int pitch;
  int layers;
};

/// Adds the dipole's potential to every slot, from the table.
void add_potential(const LatticeTable& table, Dipole dipole, std::int64_t* levels);

/// The dipoles' potential at `to` less that at `from`.
std::int64_t potential_difference(const GridPotential& potential,
                                  std::span<const DipoleTile> dipoles, const GridPoint& from,
                                  const GridPoint& to);

/// coarse = (levels >> shift) + occupied_offset * occupied.
void coarsen(std::span<const std::int64_t> levels, const std::uint8_t* occupied, int shift,
             std::int32_t* coarse);

}  // namespace eglass::simd
