#include "potential/electrons.hpp"

#include <array>
#include <cmath>

#include "eglass/error.hpp"

namespace eglass {

Electrons::Electrons(const Landscape& landscape, const Occupation& occupation)
    : landscape_(landscape),
      occupied_(landscape.sites().slot_count()),
      levels_(landscape.sites().slot_count()) {
  for (const Slot slot : landscape.sites().slots()) {
    levels_[slot] = std::llrint(landscape.disorder()[slot] / landscape.coupling().unit());
  }
  assign(occupation);
}

void Electrons::assign(const Occupation& occupation) {
  const std::vector<Slot>& slots = landscape_.sites().slots();
  if (occupation.size() != slots.size()) throw InputError("an occupation needs one entry per site");
  std::vector<Slot> changed;
  for (std::size_t site = 0; site < slots.size(); ++site) {
    if ((occupation[site] != 0) != occupied(slots[site])) changed.push_back(slots[site]);
  }
  toggle(changed);
}

double Electrons::filling() const {
  return static_cast<double>(count_) / landscape_.sites().site_count();
}

void Electrons::move(Slot from, Slot to) {
  begin_move(from, to);
  const Dipole dipole{from, to};
  finish_moves({&dipole, 1});
}

void Electrons::finish_moves(std::span<const Dipole> dipoles) {
  landscape_.coupling().add_bulk(dipoles, levels_.data());
}

void Electrons::toggle(std::span<const Slot> slots) {
  const double old_filling = filling();
  std::vector<Dipole> charges;
  for (const Slot slot : slots) {
    const int charge = occupied(slot) ? -1 : 1;
    charges.push_back(charge > 0 ? Dipole{.head = slot} : Dipole{.tail = slot});
    flip(slot, charge);
    count_ += charge;
  }
  finish_moves(charges);
  const double new_filling = filling();
  for (const Slot slot : landscape_.sites().slots()) {
    const auto sum = static_cast<double>(landscape_.coupling_sums()[slot]);
    levels_[slot] += std::llrint(old_filling * sum) - std::llrint(new_filling * sum);
  }
}

double Electrons::energy() const {
  // H = sum of phi n + (n - nu) (eps - phi) / 2
  const double nu = filling();
  const double unit = landscape_.coupling().unit();
  const std::array<double, 2> of_level{-nu * unit / 2, (1 - nu) * unit / 2};
  const std::array<double, 2> of_disorder{nu / 2, (1 + nu) / 2};
  std::array<double, 4> sums{};  // several, so that the additions overlap
  const std::vector<Slot>& slots = landscape_.sites().slots();
  for (std::size_t site = 0; site < slots.size(); ++site) {
    const Slot slot = slots[site];
    const std::uint8_t n = occupied_[slot];
    const double term = of_level[n] * static_cast<double>(levels_[slot]) +
                        of_disorder[n] * landscape_.disorder()[slot];
    sums = {sums[1], sums[2], sums[3], sums[0] + term};
  }
  return sums[0] + sums[1] + sums[2] + sums[3];
}

std::vector<double> Electrons::site_energies() const {
  const std::vector<Slot>& slots = landscape_.sites().slots();
  std::vector<double> energies(slots.size());
  for (std::size_t site = 0; site < slots.size(); ++site) {
    energies[site] = static_cast<double>(levels_[slots[site]]) * landscape_.coupling().unit();
  }
  return energies;
}

Occupation Electrons::occupation() const {
  const std::vector<Slot>& slots = landscape_.sites().slots();
  Occupation by_site(slots.size());
  for (std::size_t site = 0; site < slots.size(); ++site) by_site[site] = occupied_[slots[site]];
  return by_site;
}

void Electrons::coarsen(std::int32_t* coarse) const {
  simd::coarsen(levels_, occupied_.data(), landscape_.coarse_shift(), coarse);
}

}  // namespace eglass
