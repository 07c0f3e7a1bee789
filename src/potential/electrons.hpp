#pragma once

#include <span>
#include <vector>

#include "potential/landscape.hpp"

namespace eglass {

/// Where the electrons are, and the exact energy of every site.
class Electrons {
 public:
  Electrons(const Landscape& landscape, const Occupation& occupation);

  [[nodiscard]] const Landscape& landscape() const { return landscape_; }
  [[nodiscard]] int count() const { return count_; }
  /// nu, which is also the background charge of a site.
  [[nodiscard]] double filling() const;
  [[nodiscard]] bool occupied(Slot slot) const { return occupied_[slot] != 0; }
  [[nodiscard]] Level level(Slot slot) const { return levels_[slot]; }

  /// eps_to - eps_from - J.
  [[nodiscard]] Level cost(Slot from, Slot to) const {
    return levels_[to] - levels_[from] - landscape_.coupling().between(from, to);
  }

  void assign(const Occupation& occupation);
  void move(Slot from, Slot to);
  /// Fills the empty ones of these distinct slots and empties the others. The background follows.
  void toggle(std::span<const Slot> slots);

  /// The cheap half of move(). The levels lack the bulk potential until finish_moves() adds it.
  void begin_move(Slot from, Slot to) {
    flip(from, -1);
    flip(to, 1);
  }
  void finish_moves(std::span<const Dipole> dipoles);

  /// H
  [[nodiscard]] double energy() const;
  /// In the order of the site table.
  [[nodiscard]] std::vector<double> site_energies() const;
  [[nodiscard]] Occupation occupation() const;
  /// Writes the levels in the form that simd::screen() reads.
  void coarsen(std::int32_t* coarse) const;

 private:
  void flip(Slot slot, int charge) {
    occupied_[slot] ^= 1;
    landscape_.coupling().add_corrections(slot, charge, levels_.data());
  }

  const Landscape& landscape_;
  std::vector<std::uint8_t> occupied_;
  AlignedVector<Level> levels_;
  int count_ = 0;
};

}  // namespace eglass
