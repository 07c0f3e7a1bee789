#pragma once

#include <algorithm>
#include <cmath>
#include <numbers>

#include "eglass/model.hpp"

namespace eglass {

/// The periodic box, with distances by the minimum image.
struct Box {
  double size = 0;
  int dimensions = 2;

  /// The shortest image of a difference of two coordinates. Written without branches.
  [[nodiscard]] double wrap(double difference) const {
    const double half = size / 2;
    return difference -
           size * (static_cast<int>(difference > half) - static_cast<int>(difference < -half));
  }

  [[nodiscard]] Position separation(const Position& from, const Position& to) const {
    return {wrap(to[0] - from[0]), wrap(to[1] - from[1]), wrap(to[2] - from[2])};
  }

  [[nodiscard]] double distance(const Position& from, const Position& to) const {
    return length(separation(from, to));
  }

  [[nodiscard]] static double length(const Position& v) {
    return std::sqrt(v[0] * v[0] + v[1] * v[1] + v[2] * v[2]);
  }
};

/// About how many pairs lie within `range`, for evenly spread sites.
inline double expected_pairs(const Model& model, double range) {
  const double ball =
      std::numbers::pi * range * range * (model.dimensions == 3 ? 4 * range / 3 : 1);
  const auto sites = static_cast<double>(model.site_count());
  return sites * sites / 2 * std::min(1.0, ball / model.volume());
}

}  // namespace eglass
