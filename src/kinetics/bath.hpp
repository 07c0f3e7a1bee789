#pragma once

#include <cmath>
#include <limits>

#include "eglass/model.hpp"

namespace eglass {

/// The phonons and the applied field.
struct Bath {
  double temperature = 0;
  double field = 0;
  RateLaw rate = RateLaw::fermi;

  static constexpr double never = -std::numeric_limits<double>::infinity();

  bool operator==(const Bath&) const = default;

  /// A move happens with probability share * f(cost), which is when v < share * f(cost) for a
  /// uniform v. This solves that for the cost, given odds = share / v.
  [[nodiscard]] double threshold(double odds) const {
    if (odds <= 1) return never;
    return temperature * std::log(rate == RateLaw::fermi ? odds - 1 : odds);
  }
};

}  // namespace eglass
