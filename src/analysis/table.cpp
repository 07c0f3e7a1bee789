#include "analysis/table.hpp"

#include <algorithm>
#include <utility>

namespace eglass::analysis {

void Table::set(const Heading& heading, Cell cell) {
  // Rows mostly set their cells in the same order.
  std::size_t index = next_column_;
  if (index >= columns_.size() || columns_[index].name != heading.name) {
    index = 0;
    while (index < columns_.size() && columns_[index].name != heading.name) ++index;
  }
  if (index == columns_.size()) {
    columns_.push_back(
        {std::string(heading.name), std::string(heading.long_name), heading.unit, heading.role});
  }
  next_column_ = index + 1;
  if (std::holds_alternative<Estimate>(cell)) columns_[index].has_error = true;
  std::vector<Cell>& row = rows_.back();
  row.resize(columns_.size(), missing);
  row[index] = std::move(cell);
}

Cell Table::cell(std::size_t row, std::size_t column, double factor) const {
  Cell cell = column < rows_[row].size() ? rows_[row][column] : Cell(missing);
  if (const auto* estimate = std::get_if<Estimate>(&cell)) return estimate->scaled(factor);
  if (const auto* number = std::get_if<double>(&cell)) {
    if (columns_[column].has_error) return Estimate{.value = *number * factor};
    return *number * factor;
  }
  return cell;
}

void Findings::note(const std::string& text) {
  if (std::find(notes.begin(), notes.end(), text) == notes.end()) notes.push_back(text);
}

}  // namespace eglass::analysis
