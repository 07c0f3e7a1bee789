#pragma once

#include <array>
#include <cstdint>
#include <span>

#include "model/arrangement.hpp"

namespace eglass::simd {

/// Adds sign * values, a tile at a time, to the tiles that start at `slots`. Sums wrap around.
void add_tiles(std::span<const Slot> slots, const std::int32_t* values, int sign,
               std::int32_t* levels);

/// A square or cube of values around a lattice site. Each row has 2 reach + 1 values, with a
/// tile of zeros on either side.
struct Window {
  const std::int32_t* values;
  int reach;
  int side;
  int pitch;
  int dimensions;

  [[nodiscard]] int row_length() const { return 2 * reach + 1 + 2 * tile_size; }
};

/// Adds sign * the window, centred on `site`, across the periodic boundary. Sums wrap around.
void add_window(const Window& window, const std::array<int, 3>& site, int sign,
                std::int32_t* levels);

/// A periodic grid of `side` cells along each axis, in rows of `pitch`; the cells past `side`
/// repeat the row. `kernel` is what a source at the origin adds. It repeats along every axis: its
/// rows have side + pitch entries, and it has twice the rows and twice the layers.
struct CellGrid {
  const std::int32_t* kernel;
  int side;
  int pitch;
  int layers;
};

struct CellSource {
  std::array<int, 3> cell;
  std::int32_t weight;
};

/// Adds each source's weight times the kernel to the cells, and returns the greatest cell.
std::int32_t add_sources(const CellGrid& grid, std::span<const CellSource> sources,
                         std::int32_t* cells);

}  // namespace eglass::simd
