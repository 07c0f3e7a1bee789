#pragma once

#include <gtest/gtest.h>

#include "eglass/eglass.hpp"
#include "support/master_equation.hpp"
#include "support/statistics.hpp"

namespace eglass::testing {

/// The standard errors that a comparison must reach: absolute for the energy, else relative.
struct Precision {
  double energy;
  double hop_rate;
  double conductivity;
};

/// Compares 40 blocks of a warmed-up simulation of sample 0, seed 1, with the master equation.
inline void expect_exact_steady_state(Simulation& simulation, const Model& model,
                                      double temperature, double field, double block,
                                      Precision precision) {
  Average energy;
  Average hop_rate;
  Average conductivity;
  for (int k = 0; k < 40; ++k) {
    const Measurement run = simulation.evolve(block, temperature, field);
    energy.add(run.mean_energy);
    hop_rate.add(static_cast<double>(run.hops) / (block * static_cast<double>(model.site_count())));
    conductivity.add(run.conductivity);
  }
  simulation.check();
  const MasterEquation exact(model, draw_sites(model, 1, 0), temperature, field);
  const auto steady = exact.steady_state();
  EXPECT_TRUE(energy.agrees_with(exact.energy(steady), precision.energy));
  EXPECT_TRUE(
      hop_rate.agrees_with(exact.hop_rate(steady), precision.hop_rate * exact.hop_rate(steady)));
  EXPECT_TRUE(conductivity.agrees_with(exact.conductivity(steady),
                                       precision.conductivity * exact.conductivity(steady)));
}

}  // namespace eglass::testing
