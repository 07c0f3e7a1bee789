#pragma once

#include <array>
#include <cstdint>
#include <vector>

#include "potential/landscape.hpp"
#include "potential/tracker.hpp"
#include "simd/attempts.hpp"

namespace eglass {

/// Proposes unordered pairs, each at a known rate of at least its tunnelling weight exp(-2r/a).
///
/// Pairs fall into classes of nearly equal weight: a step of the lattice, or a thin shell of
/// distance. An attempt draws a ticket, which names a class, and then a member. The light classes
/// share the last tickets. Rounding up to whole tickets is undone by thinning.
class HopTable {
 public:
  /// An attempt's pair, in either order, and its weight over the rate at which it is proposed.
  struct Proposal {
    Hop pair;
    double share = 0;
  };

  HopTable(const Model& model, const Landscape& landscape);

  /// Attempts per unit time; 0 if no pair can hop.
  [[nodiscard]] double attempt_rate() const { return attempt_rate_; }

  void draw(simd::LaneGenerators& generators, const simd::LimitScales& scales,
            simd::AttemptBatch& batch) const;

  /// Attempt k of the batch in full. `uniform` picks the class if the ticket is a shared one.
  [[nodiscard]] Proposal resolve(const simd::AttemptBatch& batch, int k, double uniform) const;

 private:
  struct PairClass {
    std::uint32_t start = 0;  ///< Off the lattice: the first pair.
    std::uint32_t members = 0;
    /// 32 bits do not divide evenly among the members; this many values propose nothing.
    std::uint32_t surplus = 0;
    std::uint32_t code = 0;  ///< The ticket's content, as the kernel reads it.
    double weight = 0;       ///< Of the heaviest member.
    double share = 0;        ///< That weight over the rate at which each member is proposed.
    double distance = 0;     ///< Of the heaviest member.
    std::array<int, 3> step{};
    Level coupling = 0;  ///< On the lattice.

    /// The rate of attempts at which `share` would be 1.
    [[nodiscard]] double demand() const;
  };

  void classify_steps(double range);
  void classify_pairs(double range);
  void deal_tickets();
  [[nodiscard]] std::array<Slot, 2> member(const PairClass& pairs, std::uint32_t index) const;

  const Landscape& landscape_;
  double decay_;                       ///< 2 / a
  std::vector<PairClass> classes_;     ///< By falling demand.
  std::size_t own_classes_ = 0;        ///< Those with tickets of their own.
  std::vector<double> shared_demand_;  ///< Running sum over the others, lightest first.
  std::vector<std::uint16_t> ticket_classes_;
  std::vector<std::uint32_t> ticket_codes_;
  std::vector<std::uint32_t> ticket_starts_;
  std::vector<std::uint32_t> firsts_;
  std::vector<std::uint32_t> seconds_;  ///< Empty where both slots fit into firsts_.
  double attempt_rate_ = 0;
};

}  // namespace eglass
