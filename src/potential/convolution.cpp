#include "potential/convolution.hpp"

#include <fftw3.h>

#include <algorithm>
#include <array>
#include <mutex>
#include <stdexcept>

namespace eglass {
namespace {

std::mutex& planner_mutex() {
  static std::mutex mutex;  // FFTW's planner is not thread-safe
  return mutex;
}

int greatest_prime_factor(int number) {
  for (int factor = 2; factor * factor <= number; ++factor) {
    while (number % factor == 0 && number > factor) number /= factor;
  }
  return number;
}

}  // namespace

void Convolution::PlanDeleter::operator()(fftw_plan_s* plan) const {
  const std::lock_guard lock(planner_mutex());
  fftw_destroy_plan(plan);
}

Convolution::Convolution(int side, int dimensions, const std::vector<double>& kernel)
    : values_(kernel.begin(), kernel.end()), modes_(kernel.size() / side * (side / 2 + 1)) {
  const std::array sides{side, side, side};
  auto* modes = reinterpret_cast<fftw_complex*>(modes_.data());
  {
    const std::lock_guard lock(planner_mutex());
    forward_.reset(
        fftw_plan_dft_r2c(dimensions, sides.data(), values_.data(), modes, FFTW_ESTIMATE));
    backward_.reset(
        fftw_plan_dft_c2r(dimensions, sides.data(), modes, values_.data(), FFTW_ESTIMATE));
  }
  if (!forward_ || !backward_) throw std::runtime_error("FFTW cannot transform this lattice");
  fftw_execute(forward_.get());
  gains_.reserve(modes_.size());
  for (const auto& mode : modes_)
    gains_.push_back(mode.real() / static_cast<double>(kernel.size()));
}

void Convolution::run() {
  fftw_execute(forward_.get());
  for (std::size_t k = 0; k < modes_.size(); ++k) modes_[k] *= gains_[k];
  fftw_execute(backward_.get());
}

double Convolution::cost(int side, int dimensions) {
  const double sites = static_cast<double>(side) * side * (dimensions == 3 ? side : 1);
  const double per_site = sites > 2e5 ? 12 : 7;  // beyond the cache, or within it
  return 1000 + sites * per_site * (greatest_prime_factor(side) > 13 ? 4 : 1);
}

}  // namespace eglass
