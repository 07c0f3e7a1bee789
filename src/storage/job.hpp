#pragma once

#include <cstddef>
#include <string>

#include "protocol/study.hpp"
#include "protocol/task.hpp"

namespace eglass {

/// What one worker computes in one go: a task, or the trunk that the replicas of a start share.
struct Job {
  TaskIndex index;  ///< A trunk has replica 0.
  Part part = Part::whole;

  static void fields(auto& self, auto& visit) { visit(self.index, self.part); }
};

/// Position of (point, sample, start) in row-major order.
inline std::size_t start_number(const Study& study, const TaskIndex& index) {
  return (index.point * study.samples + index.sample) * study.starts + index.start;
}

/// Position of the task in row-major order.
inline std::size_t task_number(const Study& study, const TaskIndex& index) {
  return start_number(study, index) * study.replicas + index.replica;
}

/// Such as "point 0, sample 2, start 0, replica 7".
inline std::string describe(const Job& job) {
  const std::string start = "point " + std::to_string(job.index.point) + ", sample " +
                            std::to_string(job.index.sample) + ", start " +
                            std::to_string(job.index.start);
  return job.part == Part::replica ? start + ", replica " + std::to_string(job.index.replica)
                                   : start;
}

}  // namespace eglass
