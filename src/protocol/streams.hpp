#pragma once

#include <cstddef>

#include "model/random.hpp"
#include "protocol/study.hpp"

namespace eglass {

/// Mixes the numbers of the model and of the first `stages` stages into `key`. How the sites were
/// obtained is left out, so a sample that is saved and read back gives the same run.
StreamKey history_key(StreamKey key, const Point& point, std::size_t stages);

/// Keys everything random in one stage of a task. The replica counts only after the branch.
StreamKey stage_key(const Study& study, TaskIndex index, std::size_t stage);

}  // namespace eglass
