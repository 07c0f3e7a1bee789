#pragma once

#include <condition_variable>
#include <cstddef>
#include <functional>
#include <mutex>
#include <optional>
#include <string>
#include <thread>
#include <vector>

#include "ensemble/mailbox.hpp"
#include "ensemble/messages.hpp"
#include "storage/checkpoints.hpp"
#include "storage/result_writer.hpp"

namespace eglass::ensemble {

/// Stores results and checkpoints, in the order given, on a thread of its own, so that a slow disk
/// does not hold up the hand-out. Results are synced and marked done in batches.
class Recorder {
 public:
  Recorder(std::string file_name, ResultWriter& results, Checkpoints& checkpoints);
  Recorder(const Recorder&) = delete;
  Recorder& operator=(const Recorder&) = delete;
  ~Recorder();

  /// Takes a `finished` or `checkpoint` report. Waits only while the queue is full.
  void store(Report report);
  /// Returns once everything is on disk, or has failed.
  void finish();
  /// The first failure to write.
  [[nodiscard]] std::optional<std::string> failure() const;

 private:
  void work();
  void write(const Report& report);
  void commit();
  bool attempt(const std::string& prefix, const std::function<void()>& action);

  std::string file_name_;
  ResultWriter& results_;
  Checkpoints& checkpoints_;
  Mailbox<Report> queue_;

  mutable std::mutex mutex_;
  std::condition_variable has_room_;
  std::size_t queued_bytes_ = 0;
  std::optional<std::string> failure_;

  // The thread's own:
  std::vector<Job> batch_;
  Stopwatch batch_age_;
  bool results_broken_ = false;
  std::thread thread_;
};

}  // namespace eglass::ensemble
