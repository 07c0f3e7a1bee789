#include "simd/stencils.hpp"

#include <algorithm>

// Highway compiles this file once for each instruction set.
#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "simd/stencils.cpp"
#include <hwy/foreach_target.h>
#include <hwy/highway.h>

#include "simd/lanes-inl.hpp"

HWY_BEFORE_NAMESPACE();
namespace eglass::simd::HWY_NAMESPACE {

template <int Sign>
HWY_INLINE void add_tile(const std::int32_t* values, std::int32_t* levels) {
  // As unsigned numbers, whose overflow is defined.
  const auto* source = reinterpret_cast<const std::uint32_t*>(values);
  auto* target = reinterpret_cast<std::uint32_t*>(levels);
  for (int lane = 0; lane < tile_size; lane += lanes()) {
    const Words level = hn::Load(words, target + lane);
    const Words value = hn::LoadU(words, source + lane);
    hn::Store(Sign > 0 ? hn::Add(level, value) : hn::Sub(level, value), words, target + lane);
  }
}

template <int Sign>
HWY_INLINE void add_signed_tiles(std::span<const Slot> slots, const std::int32_t* values,
                                 std::int32_t* levels) {
  for (const Slot slot : slots) {
    add_tile<Sign>(values, levels + slot);
    values += tile_size;
  }
}

void add_listed_tiles(std::span<const Slot> slots, const std::int32_t* values, int sign,
                      std::int32_t* levels) {
  if (sign > 0) {
    add_signed_tiles<1>(slots, values, levels);
  } else {
    add_signed_tiles<-1>(slots, values, levels);
  }
}

/// The part of one layer of the window that falls within the box, for a centre at `x`.
template <int Sign>
HWY_INLINE void add_layer(const Window& window, int x, int y, const std::int32_t* values,
                          std::int32_t* layer) {
  const int begin = std::max(0, x - window.reach) / tile_size * tile_size;
  const int end = std::min(window.side, x + window.reach + 1);
  const int top = y - window.reach + (y < window.reach ? window.side : 0);
  std::int32_t* const past_layer = layer + window.side * window.pitch;
  for (int column = begin; column < end; column += tile_size) {
    const std::int32_t* source = values + tile_size + window.reach + column - x;
    std::int32_t* row = layer + top * window.pitch;
    for (int k = 0; k <= 2 * window.reach; ++k) {
      add_tile<Sign>(source + k * window.row_length(), row + column);
      row += window.pitch;
      row = row == past_layer ? layer : row;
    }
  }
}

template <int Sign>
HWY_INLINE void add_signed_window(const Window& window, std::array<int, 3> site,
                                  std::int32_t* levels) {
  const auto [x, y, z] = site;
  const int depth = window.dimensions == 3 ? window.reach : 0;
  const std::int32_t* values = window.values;
  for (int k = z - depth; k <= z + depth; ++k) {
    const int wrapped = k + (k < 0 ? window.side : 0) - (k >= window.side ? window.side : 0);
    std::int32_t* layer = levels + wrapped * window.side * window.pitch;
    add_layer<Sign>(window, x, y, values, layer);
    if (x < window.reach) add_layer<Sign>(window, x + window.side, y, values, layer);
    if (x + window.reach >= window.side) add_layer<Sign>(window, x - window.side, y, values, layer);
    values += (2 * window.reach + 1) * window.row_length();
  }
}

void add_lattice_window(Window window, std::array<int, 3> site, int sign, std::int32_t* levels) {
  if (sign > 0) {
    add_signed_window<1>(window, site, levels);
  } else {
    add_signed_window<-1>(window, site, levels);
  }
}

std::int32_t add_cell_sources(CellGrid grid, std::span<const CellSource> sources,
                              std::int32_t* cells) {
  const int width = grid.side + grid.pitch;
  Ints greatest = hn::Zero(ints);
  for (const CellSource& source : sources) {
    const auto [x, y, z] = source.cell;
    const Ints weight = hn::Set(ints, source.weight);
    greatest = hn::Zero(ints);
    for (int layer = 0; layer < grid.layers; ++layer) {
      const std::int32_t* kernel =
          grid.kernel + ((layer + grid.layers - z) * 2 * grid.side + grid.side - y) * width +
          grid.side - x;
      std::int32_t* first = cells + layer * grid.side * grid.pitch;
      for (int column = 0; column < grid.side; column += lanes()) {
        for (int row = 0; row < grid.side; ++row) {
          std::int32_t* cell = first + row * grid.pitch + column;
          const Ints added = hn::Mul(weight, hn::LoadU(ints, kernel + row * width + column));
          const Ints sum = hn::Add(hn::Load(ints, cell), added);
          hn::Store(sum, ints, cell);
          greatest = hn::Max(greatest, sum);
        }
      }
    }
  }
  return hn::GetLane(hn::MaxOfLanes(ints, greatest));
}

}  // namespace eglass::simd::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace eglass::simd {

HWY_EXPORT(add_listed_tiles);
HWY_EXPORT(add_lattice_window);
HWY_EXPORT(add_cell_sources);

void add_tiles(std::span<const Slot> slots, const std::int32_t* values, int sign,
               std::int32_t* levels) {
  HWY_DYNAMIC_DISPATCH(add_listed_tiles)(slots, values, sign, levels);
}

void add_window(const Window& window, const std::array<int, 3>& site, int sign,
                std::int32_t* levels) {
  HWY_DYNAMIC_DISPATCH(add_lattice_window)(window, site, sign, levels);
}

std::int32_t add_sources(const CellGrid& grid, std::span<const CellSource> sources,
                         std::int32_t* cells) {
  return HWY_DYNAMIC_DISPATCH(add_cell_sources)(grid, sources, cells);
}

}  // namespace eglass::simd
#endif
