#pragma once

#include <optional>
#include <string>

#include "ensemble/clock.hpp"

namespace eglass::ensemble {

/// From now on SIGTERM, SIGINT, SIGUSR1 and SIGHUP only ask the run to stop, and a file-size limit
/// or a closed pipe gives an error instead of ending the process.
void catch_signals();

/// The name of the signal that asked this process to stop, or null.
const char* stop_signal();

/// Whether the run should stop: for a signal, --wall-time or the time limit of the SLURM job.
class StopRule {
 public:
  /// `since_launch` times the budget.
  StopRule(const Stopwatch& since_launch, std::optional<double> wall_seconds);

  /// Such as "SIGTERM" or "--wall-time".
  [[nodiscard]] std::optional<std::string> reason() const;

 private:
  Stopwatch since_launch_;
  std::optional<double> deadline_;
  std::string deadline_name_ = "--wall-time";
};

}  // namespace eglass::ensemble
