#include "kinetics/system.hpp"

#include <cmath>
#include <stdexcept>

#include "kinetics/hopping.hpp"

namespace eglass {

System::System(std::shared_ptr<const Sample> sample, const Occupation& occupation, Engine engine)
    : sample_(std::move(sample)),
      engine_(engine),
      electrons_(sample_->landscape(), occupation),
      thermodynamic_(electrons_) {}

std::uint64_t System::attempts_in_sweeps(double sweeps) const {
  const double attempts = std::round(sweeps * static_cast<double>(model().site_count()));
  if (attempts >= 1e18) throw std::runtime_error("a stage needs more than 1e18 attempts");
  return static_cast<std::uint64_t>(attempts);
}

Mover& System::hopping() {
  if (!hopping_) hopping_ = std::make_unique<Hopping>(*sample_, electrons_, engine_);
  return *hopping_;
}

}  // namespace eglass
