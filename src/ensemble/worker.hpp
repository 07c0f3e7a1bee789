#pragma once

#include <functional>
#include <optional>

#include "ensemble/clock.hpp"
#include "ensemble/messages.hpp"

namespace eglass::ensemble {

/// A worker's line to the master: through MPI, or between two threads of rank 0.
struct Link {
  std::function<void(Report)> send;
  /// Waits for at most the time given.
  std::function<std::optional<Order>(Seconds)> receive;
};

/// Computes what the master orders, until it says to leave. A job's failure is reported to the
/// master, not thrown.
void serve(const Study& study, double checkpoint_seconds, const Link& link);

}  // namespace eglass::ensemble
