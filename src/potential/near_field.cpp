#include "potential/near_field.hpp"

#include <algorithm>
#include <cmath>

#include "simd/stencils.hpp"

namespace eglass {
namespace {

/// A wider near field costs more per hop, and tightens the bound on the rest. Found by timing.
double near_radius(const Arrangement& sites, double scale) {
  const double spacings = sites.box().dimensions == 3 ? 5 : sites.is_lattice() ? 12 : 8;
  return std::min(spacings * scale, sites.box().size / 2);
}

}  // namespace

double NearField::length_scale(const Arrangement& sites, const Coupling& coupling) {
  return std::max(sites.spacing(), coupling.core());
}

NearField::NearField(const Arrangement& sites, const Coupling& coupling, double coarse_unit)
    : sites_(sites),
      coupling_(coupling),
      coarse_unit_(coarse_unit),
      radius_(near_radius(sites, length_scale(sites, coupling))) {
  if (sites.is_lattice()) {
    tabulate_window();
  } else {
    tabulate_tiles();
  }
}

std::int32_t NearField::value(Slot a, Slot b) const {
  const double r = sites_.distance(a, b);
  if (r >= radius_) return 0;
  const double whole = a == b ? 0 : static_cast<double>(coupling_.between(a, b)) * coupling_.unit();
  return static_cast<std::int32_t>(
      std::lrint((whole - coupling_.potential().smoothed(r, radius_)) / coarse_unit_));
}

void NearField::tabulate_window() {
  reach_ = static_cast<int>(std::ceil(radius_)) - 1;
  const int depth = sites_.box().dimensions == 3 ? reach_ : 0;
  for (int z = -depth; z <= depth; ++z) {
    for (int y = -reach_; y <= reach_; ++y) {
      values_.insert(values_.end(), tile_size, 0);
      for (int x = -reach_; x <= reach_; ++x) {
        const Slot slot = sites_.shifted(0, {x, y, z});
        values_.push_back(value(0, slot));
        if (sites_.distance(0, slot) < radius_) ++most_neighbours_;
      }
      values_.insert(values_.end(), tile_size, 0);
    }
  }
}

void NearField::tabulate_tiles() {
  // Two passes, so that the values, which are most of a large sample's memory, never move.
  starts_.push_back(0);
  for (int tile = 0; tile * tile_size < sites_.site_count(); ++tile) {
    const std::vector<int> candidates = sites_.tiles_near(tile, radius_);
    for (Slot a = tile * tile_size; a < sites_.tile_end(tile); ++a) {
      int neighbours = 0;
      for (const int other : candidates) {
        const int before = neighbours;
        for (Slot b = other * tile_size; b < sites_.tile_end(other); ++b) {
          neighbours += static_cast<int>(sites_.distance(a, b) < radius_);
        }
        if (neighbours > before) tiles_.push_back(other * tile_size);
      }
      most_neighbours_ = std::max(most_neighbours_, neighbours);
      starts_.push_back(tiles_.size());
    }
  }
  values_.resize(tiles_.size() * tile_size);
  for (Slot a = 0; a < sites_.site_count(); ++a) {
    for (std::size_t k = starts_[a]; k < starts_[a + 1]; ++k) {
      for (Slot b = tiles_[k]; b < sites_.tile_end(tiles_[k] / tile_size); ++b) {
        values_[k * tile_size + b - tiles_[k]] = value(a, b);
      }
    }
  }
}

void NearField::add(Slot slot, int charge, std::int32_t* coarse_levels) const {
  if (sites_.is_lattice()) {
    simd::add_window(
        {values_.data(), reach_, sites_.side(), sites_.pitch(), sites_.box().dimensions},
        coupling_.point(slot), charge, coarse_levels);
    return;
  }
  const std::size_t start = starts_[slot];
  simd::add_tiles({&tiles_[start], starts_[slot + 1] - start}, &values_[start * tile_size], charge,
                  coarse_levels);
}

}  // namespace eglass
