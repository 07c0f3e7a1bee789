#pragma once

#include <cstdint>

#include "potential/electrons.hpp"

namespace eglass {

/// A possible hop, from an occupied site to an empty one.
struct Hop {
  Slot from = 0;
  Slot to = 0;
  Segment path;
};

/// A difference of two coarse levels is within slope * distance + offset of the true one.
struct Margin {
  double slope = 0;
  double offset = 0;
};

/// Keeps the site energies in step with the hops. Every kind decides every hop alike.
/// Its choices rest on nominal costs, never on a clock, so they repeat exactly.
class Tracker {
 public:
  explicit Tracker(Electrons& electrons)
      : electrons_(electrons), coarse_(electrons.landscape().sites().slot_count()) {}
  Tracker(const Tracker&) = delete;
  Tracker& operator=(const Tracker&) = delete;
  virtual ~Tracker() = default;

  /// Forgets everything and reads the electrons afresh. Nothing may be pending.
  virtual void start();
  /// Whether eps_to - eps_from - J, exactly, is below the threshold.
  virtual bool costs_less(const Hop& hop, double threshold) = 0;
  virtual void perform(const Hop& hop) = 0;
  /// Called after each batch of attempts. False if the direct update would have been cheaper.
  virtual bool review() { return true; }
  /// Leaves the electrons' levels exact.
  virtual void settle() {}

  [[nodiscard]] const std::int32_t* coarse_levels() const { return coarse_.data(); }
  [[nodiscard]] const Margin& margin() const { return margin_; }
  /// H. While moves are pending it lacks the far interaction between different ones.
  [[nodiscard]] double energy() const { return energy_; }
  /// H in full, at the cost of a flush but without its effect.
  [[nodiscard]] virtual double exact_energy() const { return energy_; }
  /// Nominal nanoseconds spent since start().
  [[nodiscard]] double work() const { return work_; }

 protected:
  /// Takes the coarse levels and the energy from exact levels.
  void read_levels();

  Electrons& electrons_;
  AlignedVector<std::int32_t> coarse_;
  Margin margin_;
  double energy_ = 0;
  double work_ = 0;
};

/// Updates every site after every hop, at O(N) cost. The oracle for the deferred engine.
class DirectTracker final : public Tracker {
 public:
  using Tracker::Tracker;

  /// Nominal nanoseconds of perform().
  static double hop_cost(const Landscape& landscape);

  bool costs_less(const Hop& hop, double threshold) override { return cost(hop) < threshold; }
  void perform(const Hop& hop) override;

 private:
  [[nodiscard]] double cost(const Hop& hop) const;
};

}  // namespace eglass
