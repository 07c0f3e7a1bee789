#pragma once

#include <array>
#include <cstddef>
#include <optional>
#include <span>
#include <string>
#include <string_view>
#include <vector>

namespace eglass::config {

inline constexpr std::array<std::string_view, 4> column_names{"x", "y", "z", "energy"};
inline constexpr std::size_t z_column = 2;
inline constexpr std::size_t energy_column = 3;

/// A line of a site table that is not blank.
struct Line {
  std::string_view text;  ///< Of a comment: what follows its mark.
  std::size_t number = 0;
  bool comment = false;
};

/// Where the data of a site table begins, and what its cells are.
struct TableLayout {
  std::size_t first_row = 0;  ///< Index into the lines.
  char delimiter = ',';
  std::size_t width = 0;                              ///< Cells in a full row.
  std::array<std::optional<std::size_t>, 4> cell_of;  ///< For each of column_names.
  bool has_header = false;
  std::vector<std::string> warnings;
};

/// Finds the header among titles and comments. Without one, the columns are the coordinates and
/// then the energy, unless anything in the file suggests otherwise: that is refused.
TableLayout find_layout(std::span<const Line> lines, const std::string& source,
                        std::size_t dimensions);

}  // namespace eglass::config
