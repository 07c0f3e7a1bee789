#pragma once

#include <optional>

#include "kinetics/hop_table.hpp"
#include "potential/landscape.hpp"

namespace eglass {

/// One disorder realization with all its tables. Tasks share it, one thread at a time.
class Sample {
 public:
  Sample(const Model& model, const SiteTable& table);

  [[nodiscard]] const Model& model() const { return model_; }
  [[nodiscard]] const Landscape& landscape() const { return landscape_; }
  /// Built on first use, since thermodynamic moves do not need it.
  [[nodiscard]] const HopTable& hop_table() const;

 private:
  Model model_;
  Landscape landscape_;
  mutable std::optional<HopTable> hop_table_;
};

}  // namespace eglass
