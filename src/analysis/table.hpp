#pragma once

#include <cstddef>
#include <cstdint>
#include <string>
#include <string_view>
#include <variant>
#include <vector>

#include "analysis/numerics.hpp"
#include "analysis/units.hpp"

namespace eglass::analysis {

/// Where the text table shows a column. CSV and JSON hold them all.
enum class Role : std::uint8_t {
  result,
  key,     ///< Says which row this is.
  remark,  ///< Moves into the heading if all rows agree.
  detail,  ///< Not shown.
};

/// What a report says about a column.
struct Heading {
  std::string_view name;
  std::string_view long_name;
  Unit unit = Unit::none;
  Role role = Role::result;
};

struct Column {
  std::string name;
  std::string long_name;
  Unit unit = Unit::none;
  Role role = Role::result;
  bool has_error = false;
};

using Cell = std::variant<double, std::size_t, std::string, Estimate>;

/// Results in the model's units. Columns appear as they are first set; an unset cell is NaN.
class Table {
 public:
  void add_row() { rows_.emplace_back(); }
  /// Sets a cell of the last row.
  void set(const Heading& heading, Cell cell);

  [[nodiscard]] const std::vector<Column>& columns() const { return columns_; }
  [[nodiscard]] std::size_t row_count() const { return rows_.size(); }
  /// With its number multiplied by `factor`. A column with errors gives an Estimate in every row.
  [[nodiscard]] Cell cell(std::size_t row, std::size_t column, double factor) const;

 private:
  std::vector<Column> columns_;
  std::vector<std::vector<Cell>> rows_;
  std::size_t next_column_ = 0;
};

/// What one analysis found.
struct Findings {
  Table results;
  Table curve;  ///< The data behind the results, with the fitted or predicted line.
  std::vector<std::string> notes;

  /// Ignores a repeat.
  void note(const std::string& text);
};

}  // namespace eglass::analysis
