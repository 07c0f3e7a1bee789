#include "model/pair_count.hpp"

#include <algorithm>
#include <cmath>
#include <numbers>
#include <unordered_map>

namespace eglass {

double expected_pairs(const Model& model, double range) {
  const auto sites = static_cast<double>(model.site_count());
  const double all = sites * (sites - 1) / 2;
  // Count the pairs that share a cell about as wide as the range, and scale from cell to ball.
  const double side =
      model.sites == SiteKind::file ? std::clamp(std::floor(model.size / range), 1.0, 1e6) : 1;
  double sharing = all;
  if (side > 1) {
    sharing = 0;
    std::unordered_map<std::int64_t, int> counts;
    for (const Position& position : model.site_table->positions) {
      double cell = 0;
      for (const double x : position) cell = cell * side + std::floor(x / model.size * side);
      sharing += counts[static_cast<std::int64_t>(cell)]++;
    }
  }
  const double ball =
      std::numbers::pi * range * range * (model.dimensions == 3 ? 4 * range / 3 : 1);
  return std::min(all, sharing * ball * std::pow(side, model.dimensions) / model.volume());
}

}  // namespace eglass
