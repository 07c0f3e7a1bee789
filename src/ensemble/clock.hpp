#pragma once

#include <algorithm>
#include <chrono>

namespace eglass::ensemble {

using Seconds = std::chrono::duration<double>;

class Stopwatch {
 public:
  [[nodiscard]] double seconds() const {
    return Seconds(std::chrono::steady_clock::now() - start_).count();
  }
  void restart() { start_ = std::chrono::steady_clock::now(); }

 private:
  std::chrono::steady_clock::time_point start_ = std::chrono::steady_clock::now();
};

/// How long to sleep between two looks for a message. MPI's own waiting burns a core. A fixed
/// share of the time waited so far keeps the delay small beside that time.
inline Seconds pause_after(const Stopwatch& waited) {
  constexpr double shortest = 20e-6;
  constexpr double longest = 5e-3;
  return Seconds(std::clamp(waited.seconds() / 32, shortest, longest));
}

}  // namespace eglass::ensemble
