#pragma once

#include <array>

#include "model/box.hpp"
#include "simd/aligned.hpp"

namespace eglass::simd {

/// The potential of all other charges at each site, in double precision, at O(N^2) cost.
/// The arrays hold `count` sites and are padded with zero charge to whole tiles.
/// `image_squared` is 0 without a gate.
AlignedVector<double> reference_sum(const Box& box, double image_squared, int count,
                                    const std::array<AlignedVector<double>, 3>& coordinates,
                                    const AlignedVector<double>& charges);

}  // namespace eglass::simd
