#pragma once

#include <cstdint>

#include "eglass/options.hpp"
#include "model/random.hpp"
#include "potential/electrons.hpp"

namespace eglass {

/// The model's electrons, every arrangement equally likely.
Occupation initial_occupation(const Model& model, std::uint64_t seed, std::uint64_t sample,
                              std::uint64_t start);

/// Adds `count` electrons, or removes -count. Throws InputError if there is no room.
/// `strip_width` is the greatest distance from x = 0, with Placement::strip.
void inject(Electrons& electrons, std::int64_t count, Placement placement, double strip_width,
            Stream& stream);

}  // namespace eglass
