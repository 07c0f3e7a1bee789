// Prints the conductivity of a hot lattice, times its temperature, for several samples.

#include <cstdint>
#include <cstdio>
#include <eglass/eglass.hpp>

int main() {
  eglass::Model model;
  model.size = 16;
  const double temperature = 100;
  const double field = temperature;
  const std::uint64_t seed = 1;

  try {
    for (std::uint64_t sample = 0; sample < 4; ++sample) {
      eglass::Simulation simulation(model, seed, sample);
      simulation.thermalize(10, temperature);
      const eglass::Measurement measured = simulation.evolve(100, temperature, field);
      simulation.check();
      std::printf("%.6f\n", measured.conductivity * temperature);
    }
  } catch (const eglass::InputError& error) {
    std::fprintf(stderr, "%s\n", error.what());
    return 2;
  }
  return 0;
}
