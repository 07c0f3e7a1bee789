#pragma once

#include <cstddef>
#include <string>

#include "protocol/layout.hpp"
#include "storage/hdf5.hpp"

/// Dimension scales and attributes, as xarray expects them.
namespace eglass {

void label(const hdf5::Dataset& dataset, const std::string& units, const std::string& long_name);

/// The axis 0, 1, ..., length - 1.
Axis counting_axis(const std::string& name, const std::string& long_name, std::size_t length);

/// Writes a dimension scale. One that counts tasks or sites is stored as whole numbers.
hdf5::Dataset write_axis(const hdf5::Group& group, const Axis& axis);

/// Writes one value for each entry of `scale`.
void write_column(const hdf5::Group& group, const Axis& column, const hdf5::Dataset& scale);

}  // namespace eglass
