#pragma once

#include <cstdint>
#include <vector>

#include "potential/coupling.hpp"
#include "simd/aligned.hpp"

namespace eglass {

/// The part of J that the deferred engine applies at once, in coarse units: J less the smoothed
/// potential. It is zero beyond radius(), and not zero on the site itself.
class NearField {
 public:
  NearField(const Arrangement& sites, const Coupling& coupling, double coarse_unit);

  /// The length that the engine's radii and cells are multiples of: 1 on a lattice.
  static double length_scale(const Arrangement& sites, const Coupling& coupling);

  [[nodiscard]] double radius() const { return radius_; }
  /// The most sites that lie within radius() of any one, itself included.
  [[nodiscard]] int most_neighbours() const { return most_neighbours_; }

  void add(Slot slot, int charge, std::int32_t* coarse_levels) const;

 private:
  [[nodiscard]] std::int32_t value(Slot a, Slot b) const;
  void tabulate_window();
  void tabulate_tiles();

  const Arrangement& sites_;
  const Coupling& coupling_;
  double coarse_unit_;
  double radius_;
  int most_neighbours_ = 0;
  int reach_ = 0;                       ///< Lattice: the window's half-width.
  AlignedVector<std::int32_t> values_;  ///< The window, or a tile of values per entry of tiles_.
  std::vector<Slot> tiles_;             ///< Off the lattice: each slot's tiles within the radius.
  std::vector<std::size_t> starts_;
};

}  // namespace eglass
