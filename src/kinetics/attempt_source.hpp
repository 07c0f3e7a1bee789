#pragma once

#include <cstdint>
#include <optional>

#include "kinetics/bath.hpp"
#include "kinetics/hop_table.hpp"
#include "model/random.hpp"

namespace eglass {

/// A hop that happens if its cost, without the field, is below the threshold.
struct Attempt {
  Hop hop;
  double threshold = 0;
};

/// The endless sequence of attempts that a key names. Any of them can be had by its number.
class AttemptSource {
 public:
  AttemptSource(const HopTable& table, const Landscape& landscape);

  void prepare(StreamKey key, const Bath& bath);
  /// Draws the attempts from number * AttemptBatch::size on. Cheapest in order.
  const simd::AttemptBatch& load(std::uint64_t number);

  /// Attempt k of the loaded batch, unless both or neither of its sites are occupied.
  [[nodiscard]] std::optional<Attempt> attempt(int k, const Electrons& electrons) const;

  /// Attempts of the loaded batch from `begin` on that the tracker's coarse levels cannot rule out.
  [[nodiscard]] simd::Survivors screen(int begin, const Tracker& tracker) const {
    const Margin& margin = tracker.margin();
    return simd::screen(batch_, begin, tracker.coarse_levels(),
                        static_cast<float>((margin.slope + std::abs(bath_.field)) * to_coarse_),
                        static_cast<float>(margin.offset * to_coarse_));
  }

 private:
  void seed(std::uint64_t block);

  const HopTable& table_;
  const Landscape& landscape_;
  double to_coarse_;  ///< Rounded up, to cover single precision.
  StreamKey key_;
  Bath bath_;
  simd::LimitScales scales_;
  simd::LaneGenerators generators_;
  simd::AttemptBatch batch_;
  std::optional<std::uint64_t> loaded_;
  std::uint64_t fine_seed_ = 0;
};

}  // namespace eglass
