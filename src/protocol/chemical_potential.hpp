#pragma once

#include <cstddef>
#include <vector>

namespace eglass {

/// The mu at which the Fermi function of the energies sums to `electrons`. At zero temperature it
/// is midway between the last filled level and the next. NaN for an empty or a full sample.
double chemical_potential(const std::vector<double>& energies, std::size_t electrons,
                          double temperature);

}  // namespace eglass
