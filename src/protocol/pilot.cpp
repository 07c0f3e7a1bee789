#include "protocol/pilot.hpp"

#include <algorithm>
#include <cmath>
#include <limits>
#include <numeric>
#include <span>

namespace eglass {

void Pilot::add(double shift) {
  shifts_.push_back(shift);
  if (shifts_.size() < blocks) return;

  // The first quarter may hold the polarization current from switching the field on.
  const auto steady = std::span(shifts_).subspan(blocks / 4);
  const auto count = static_cast<double>(steady.size());
  const double mean = std::accumulate(steady.begin(), steady.end(), 0.0) / count;
  double variance = 0;
  double neighbours = 0;
  for (std::size_t k = 0; k < steady.size(); ++k) {
    variance += (steady[k] - mean) * (steady[k] - mean) / (count - 1);
    if (k > 0) neighbours += (steady[k] - mean) * (steady[k - 1] - mean) / (count - 1);
  }
  // Blocks are long enough once neighbours are uncorrelated, within two standard errors.
  const bool independent = std::abs(neighbours) < 2 * variance / std::sqrt(count);
  const double noise = mean == 0 || variance == 0
                           ? std::numeric_limits<double>::infinity()
                           : (variance + 2 * std::max(neighbours, 0.0)) / (mean * mean);
  const bool resolved = std::sqrt(noise / count) < std::min(0.1, 4 * target_);
  if ((independent && resolved) || 8 * block_time_ * blocks >= longest_run_) {
    // The squared relative error of n blocks is noise / n. The margin is for the pilot's own error.
    needed_time_ = 1.3 * block_time_ * noise / (target_ * target_);
    return;
  }
  for (std::size_t k = 0; k < blocks / 2; ++k) shifts_[k] = shifts_[2 * k] + shifts_[2 * k + 1];
  shifts_.resize(blocks / 2);
  block_time_ *= 2;
}

}  // namespace eglass
