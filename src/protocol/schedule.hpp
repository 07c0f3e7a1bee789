#pragma once

#include <vector>

#include "protocol/study.hpp"

namespace eglass {

/// Whether the stage runs the clock.
bool is_kinetic(const Stage& stage);

/// When each interval ends, from the stage's start. An unnamed stage is one interval.
std::vector<double> interval_ends(const Stage& stage);

/// The bath's temperature at `time` from the stage's start.
double temperature_at(const Stage& stage, double time);

}  // namespace eglass
