#pragma once

#include <cstddef>
#include <deque>
#include <map>
#include <optional>
#include <vector>

#include "storage/job.hpp"
#include "storage/result_writer.hpp"

namespace eglass::ensemble {

/// Decides which job comes next. Jobs that share a sample's tables form a block, and a worker stays
/// with its block while that has work. Blocks are opened sample by sample, so that an unfinished
/// file has some data at every point. Time and memory per call do not grow with the study.
class Scheduler {
 public:
  Scheduler(const Study& study, Completion completion, std::size_t workers);

  struct Assignment {
    Job job;
    bool last_replica = false;  ///< No later job needs its trunk's occupation.
  };

  /// Nothing if all remaining jobs are handed out, or wait for a trunk.
  std::optional<Assignment> next(std::size_t worker);
  /// Makes the trunk's replicas available.
  void trunk_finished(const TaskIndex& index);

  /// Jobs of one point that were left to do at the beginning.
  struct Backlog {
    std::size_t trunks = 0;
    std::size_t tasks = 0;
  };
  [[nodiscard]] const std::vector<Backlog>& backlog() const { return backlog_; }

 private:
  struct Block {
    std::size_t next_start = 0;   ///< Counts through its points and their starts.
    std::deque<TaskIndex> ready;  ///< The next replica of each finished trunk.
  };
  enum class Wanted : bool { anything, trunk };

  std::optional<Assignment> search(std::size_t worker, Wanted wanted);
  std::optional<Assignment> take_from(std::size_t block, Wanted wanted);
  std::optional<Assignment> take_replica(Block& block);
  /// The first replica from `index` on that is not done; study.replicas if there is none.
  [[nodiscard]] std::size_t first_undone(TaskIndex index) const;
  [[nodiscard]] std::size_t starts_in(std::size_t block) const;

  const Study& study_;
  Completion completion_;
  bool branches_;
  std::vector<Backlog> backlog_;
  std::size_t trunks_left_ = 0;
  /// Model m has the points from model_begin_[m] to model_begin_[m + 1].
  std::vector<std::size_t> model_begin_;
  std::size_t models_ = 0;
  std::map<std::size_t, Block> open_;  ///< Block number: sample * models + model.
  std::size_t next_block_ = 0;
  std::size_t last_joined_ = 0;
  std::vector<std::size_t> block_of_worker_;
};

}  // namespace eglass::ensemble
