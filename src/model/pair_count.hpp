#pragma once

#include "eglass/model.hpp"

namespace eglass {

/// Pairs of sites closer than this, off the lattice, get their interaction one by one.
inline constexpr double close_distance = 0.5;

/// About how many pairs lie within `range`. A table's sites count with their local density.
double expected_pairs(const Model& model, double range);

}  // namespace eglass
