#pragma once

#include "protocol/study.hpp"

namespace eglass::ensemble {

/// CPU seconds on this machine.
struct CostForecast {
  double total_seconds = 0;
  double longest_seconds = 0;  ///< Of one task, with its trunk.
};

/// Times the points for some seconds in all; of very many, a selection that stands for the rest.
CostForecast forecast_cost(const Study& study);

/// Peak resident bytes of the busiest rank.
double rank_bytes(const Study& study);

}  // namespace eglass::ensemble
