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
/// share of the time waited so far keeps the delay small beside that time. Where a wait of some
/// length is `expected`, it does not begin with quicker looks than it would end with.
inline Seconds pause_after(const Stopwatch& waited, double expected = 0) {
  constexpr double shortest = 20e-6;
  constexpr double longest = 5e-3;
  return Seconds(std::clamp(std::max(waited.seconds(), expected) / 16, shortest, longest));
}

}  // namespace eglass::ensemble
