#pragma once

#include <cstdint>
#include <optional>

#include "kinetics/bath.hpp"
#include "kinetics/hop_table.hpp"
#include "model/random.hpp"
#include "potential/tracker.hpp"

namespace eglass {

/// The endless sequence of attempts that a key names. Any of them can be had by its number.
class AttemptSource {
 public:
  AttemptSource(const HopTable& table, const Landscape& landscape);

  void prepare(StreamKey key, const Bath& bath);
  /// Draws the attempts from number * AttemptBatch::size on. Cheapest in order.
  void load(std::uint64_t number, const Margin& margin);

  /// The first attempt of the loaded batch from `begin` on that the tracker's coarse levels cannot
  /// rule out, or AttemptBatch::size.
  [[nodiscard]] int screen(int begin, const Tracker& tracker) {
    const Margin& margin = tracker.margin();
    if (margin.slope > margin_.slope || margin.offset > margin_.offset) set_bars(margin);
    const std::int32_t* levels = tracker.coarse_levels();
    const auto passes = [&](std::ptrdiff_t k) {
      const auto difference =
          static_cast<std::uint32_t>(levels[batch_.first[k]]) - levels[batch_.second[k]];
      return std::abs(static_cast<std::int32_t>(difference)) > batch_.bar[k];
    };
    for (std::ptrdiff_t k = begin;; k += 8) {
#pragma GCC unroll 8
      for (int ahead = 0; ahead < 8; ++ahead) {
        if (passes(k + ahead)) [[unlikely]]
          return static_cast<int>(k + ahead);
      }
    }
  }

  /// Attempt k of the loaded batch: the hop happens if its cost, without the field, is below the
  /// threshold returned. That is -infinity where it cannot happen.
  double attempt(int k, const Electrons& electrons, Hop& hop) const {
    const std::uint64_t number = *loaded_ * simd::AttemptBatch::size + k;
    // The batch holds the upper 16 bits of v.
    const double inverse_v = 0x1p16 / ((batch_.choice_bits[k] >> 16) + fine_uniform(2 * number));
    const HopTable::Proposal pair =
        table_.resolve(batch_, k, [&] { return fine_uniform(2 * number + 1); });
    const bool forward = electrons.occupied(pair.first);
    if (forward == electrons.occupied(pair.second)) return Bath::never;
    // Without a branch, since the direction is a coin toss.
    const Slot swap = (static_cast<Slot>(forward) - 1) & (pair.first ^ pair.second);
    hop.from = pair.first ^ swap;
    hop.to = pair.second ^ swap;
    const Arrangement& sites = landscape_.sites();
    sites.find_segment(hop.from, hop.to, hop.path);
    const double distance = phases_suffice_ ? hop.path.length : sites.distance(hop.from, hop.to);
    return bath_.threshold(table_.share(pair, distance) * inverse_v) +
           bath_.field * sites.displacement(hop.path, 0);
  }

 private:
  void seed(std::uint64_t block);
  void set_bars(const Margin& margin);

  /// Output `index` of SplitMix64 (Steele, Lea and Flood), which needs no state.
  [[nodiscard]] double fine_uniform(std::uint64_t index) const {
    std::uint64_t bits = fine_seed_ + index * 0x9e3779b97f4a7c15;
    bits = (bits ^ bits >> 30) * 0xbf58476d1ce4e5b9;
    bits = (bits ^ bits >> 27) * 0x94d049bb133111eb;
    return to_unit_interval(bits ^ bits >> 31);
  }

  const HopTable& table_;
  const Landscape& landscape_;
  /// Whether a length from the phases gives the tunnelling weight to 1e-6.
  bool phases_suffice_;
  StreamKey key_;
  Bath bath_;
  simd::BarScales scales_;
  Margin margin_;  ///< What the bars allow for.
  simd::LaneGenerators generators_;
  simd::AttemptBatch batch_;
  std::optional<std::uint64_t> loaded_;
  std::uint64_t fine_seed_ = 0;
};

}  // namespace eglass
