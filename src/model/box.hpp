#pragma once

#include <cmath>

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

}  // namespace eglass
