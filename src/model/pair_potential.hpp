#pragma once

#include <cmath>

#include "eglass/model.hpp"

namespace eglass {

/// The energy K(r) of two unit charges: 1/r, less 1/s with s^2 = r^2 + 4 d^2 under a gate.
/// K, -K' and K'' are positive and fall with r, and K'' >= -K'/r.
class PairPotential {
 public:
  explicit PairPotential(const Model& model)
      : strength_(model.interaction == Interaction::none ? 0 : 1),
        image_squared_(4 * model.gate_distance.value_or(0) * model.gate_distance.value_or(0)) {}

  [[nodiscard]] bool vanishes() const { return strength_ == 0; }
  [[nodiscard]] bool gated() const { return image_squared_ > 0; }
  /// 4 d^2, the squared distance of a charge from its image in the gate.
  [[nodiscard]] double image_squared() const { return image_squared_; }

  double operator()(double r) const { return strength_ * (1 / r - image(r)); }

  /// -K'(r)
  [[nodiscard]] double force(double r) const {
    const double inverse = image(r);
    return strength_ * (1 / (r * r) - r * inverse * inverse * inverse);
  }

  /// K''(r), which is also the norm of the Hessian.
  [[nodiscard]] double curvature(double r) const {
    const double inverse = image(r);
    const double squared = inverse * inverse;
    return strength_ * (2 / (r * r * r) - squared * inverse * (2 - 3 * image_squared_ * squared));
  }

  /// K beyond `radius`; within it, the parabola that joins K with the same value and slope.
  [[nodiscard]] double smoothed(double r, double radius) const {
    if (r >= radius) return (*this)(r);
    return (*this)(radius) + force(radius) * (radius * radius - r * r) / (2 * radius);
  }

 private:
  [[nodiscard]] double image(double r) const {
    return gated() ? 1 / std::sqrt(r * r + image_squared_) : 0;
  }

  double strength_;
  double image_squared_;
};

}  // namespace eglass
