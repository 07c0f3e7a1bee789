#pragma once

#include <cstddef>
#include <optional>
#include <string>
#include <vector>

#include "config/config.hpp"
#include "storage/hdf5.hpp"

namespace eglass::ensemble {

/// The occupations in an earlier result file that `initial_state` names, matched to a study.
class SavedStates {
 public:
  /// Throws InputError, with the cause, unless each (point, sample, start) has exactly one finished
  /// state there, on the same sites and with the same number of electrons.
  SavedStates(const InitialState& origin, const Study& study);

  [[nodiscard]] Occupation at(const TaskIndex& index) const;

 private:
  [[noreturn]] void refuse(const std::string& cause) const;
  void check_counts(const hdf5::Shape& shape) const;
  void match_points(const Study& source, const std::vector<double>& electrons);
  [[nodiscard]] std::size_t choose(std::size_t point, const Study& source,
                                   std::vector<std::size_t> candidates) const;
  void check_finished(const Study& source) const;

  InitialState origin_;
  const Study& study_;
  std::optional<hdf5::File> file_;
  std::optional<hdf5::Dataset> occupation_;
  std::vector<std::size_t> source_point_;
};

}  // namespace eglass::ensemble
