#pragma once

#include <memory>

#include "eglass/options.hpp"
#include "kinetics/mover.hpp"
#include "kinetics/sample.hpp"
#include "kinetics/thermodynamic.hpp"

namespace eglass {

/// A sample, its electrons, and the two kinds of move.
class System {
 public:
  System(std::shared_ptr<const Sample> sample, const Occupation& occupation, Engine engine,
         Algorithm algorithm = Algorithm::mixed);

  [[nodiscard]] const Model& model() const { return sample_->model(); }
  Electrons& electrons() { return electrons_; }
  [[nodiscard]] const Electrons& electrons() const { return electrons_; }

  /// Kinetic attempts per unit time.
  [[nodiscard]] double attempt_rate() const;
  /// Thermodynamic attempts in this many sweeps.
  [[nodiscard]] std::uint64_t attempts_in_sweeps(double sweeps) const;

  Mover& hopping();
  Mover& thermodynamic() { return thermodynamic_; }

 private:
  std::shared_ptr<const Sample> sample_;
  Engine engine_;
  Algorithm algorithm_;
  Electrons electrons_;
  Thermodynamic thermodynamic_;
  std::unique_ptr<Mover> hopping_;
};

}  // namespace eglass
