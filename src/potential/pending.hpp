#pragma once

#include <array>
#include <cstdint>
#include <vector>

#include "potential/electrons.hpp"
#include "potential/segment.hpp"

namespace eglass {

/// The moves whose bulk potential the levels still lack, as dipoles that pair each site that
/// lost an electron with one that gained it. Successive moves join up, and a move back cancels.
/// They are kept by region of the box, so that the nearby ones can be summed alone.
class PendingMoves {
 public:
  struct Region {
    std::vector<Dipole> dipoles;
    std::vector<simd::DipoleTile> tiles;
    double total_length = 0;
    double longest = 0;  ///< Since the last flush.
  };

  struct Change {
    Segment segment;
    int sign;  ///< 1 for a new dipole, -1 for one that is gone.
  };

  /// At most 256 regions in all.
  PendingMoves(Electrons& electrons, int regions_per_side);

  /// Moves the electron. The result holds until the next call.
  std::span<const Change> move(Slot from, Slot to);
  /// Brings the levels up to date.
  void flush();

  [[nodiscard]] std::size_t size() const { return size_; }
  [[nodiscard]] const Divisions& divisions() const { return divisions_; }
  /// In row order, x fastest. A dipole belongs to the region of its midpoint.
  [[nodiscard]] const std::vector<Region>& regions() const { return regions_; }

  /// What the region's dipoles add to the cost of a move.
  [[nodiscard]] Level effect(const Region& region, Slot from, Slot to) const;
  /// What all of them add.
  [[nodiscard]] Level effect(Slot from, Slot to) const;
  /// Nominal nanoseconds of effect() for this many dipoles.
  [[nodiscard]] double effect_cost(std::size_t dipoles) const;

 private:
  /// region << 24 | place within it
  using Handle = std::uint32_t;
  static constexpr Handle none = ~Handle{0};

  void insert(Dipole dipole);
  Dipole remove(Handle handle);

  Electrons& electrons_;
  const Arrangement& sites_;
  const Coupling& coupling_;
  Divisions divisions_;
  std::vector<Region> regions_;
  std::vector<Handle> handles_;  ///< By slot.
  std::size_t size_ = 0;
  std::array<Change, 3> changes_{};
  std::size_t change_count_ = 0;
};

}  // namespace eglass
