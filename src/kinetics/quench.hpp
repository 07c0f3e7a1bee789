#pragma once

#include <cstdint>

#include "potential/electrons.hpp"

namespace eglass {

/// One round of descent at zero temperature, by moves of any length that lower the energy.
/// Returns how many it made: 0 only if no single electron can lower the energy.
std::uint64_t descend(Electrons& electrons);

}  // namespace eglass
