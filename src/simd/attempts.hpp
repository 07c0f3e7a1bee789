#pragma once

#include <array>
#include <cstdint>

namespace eglass::simd {

/// Sixteen xoshiro128++ generators (Blackman and Vigna), whatever the processor's vector width.
struct LaneGenerators {
  static constexpr int lanes = 16;
  alignas(64) std::array<std::array<std::uint32_t, lanes>, 4> state{};
};

/// An attempt first picks one of this many tickets, each of which stands for a class of pairs.
inline constexpr int ticket_count = 4096;

/// Attempts, drawn ahead because they do not depend on the electrons.
struct AttemptBatch {
  static constexpr int size = 256;
  /// A vector may start at any attempt, so the arrays run on, with attempts that cannot pass.
  template <class T>
  using Array = std::array<T, size + LaneGenerators::lanes>;

  alignas(64) Array<std::uint32_t> member_bits{};  ///< Choose the pair within its class.
  alignas(64) Array<std::uint32_t> choice_bits{};  ///< High 16: the uniform v. Low 12: the ticket.
  alignas(64) Array<std::int32_t> first{};         ///< The pair's slots.
  alignas(64) Array<std::int32_t> second{};
  alignas(64) Array<float> length{};  ///< At least the pair's distance.
  /// At least threshold + K(r), in coarse units: no hop unless eps_to - eps_from is below it.
  alignas(64) Array<float> limit{};
};

/// The terms of AttemptBatch::limit, each divided by the coarse unit.
struct LimitScales {
  float temperature = 0;
  float fermi_temperature = 0;  ///< The temperature, or 0 for the Metropolis rate.
  float coulomb = 0;            ///< 1, or 0 without interaction.
  float image_squared = 0;      ///< 4 d^2 as it is, or 0 without a gate.
};

/// A lattice ticket is a step: three signed fields, x lowest. 0 leaves the choice to the caller.
inline constexpr int step_bits = 10;
struct LatticeTickets {
  const std::uint32_t* steps;
  int side;
  int pitch;
  int dimensions;
};

/// Off the lattice, a ticket is a run of pairs within one shell of distance. A shell is the
/// upper bits of the distance as a float.
inline constexpr int shell_shift = 17;
struct PairTickets {
  const std::uint32_t* starts;
  const std::uint32_t* shells;  ///< shell << 16 | pairs. 0 leaves the choice to the caller.
  const std::uint32_t* first;   ///< Without `second`: second << 16 | first.
  const std::uint32_t* second;
};

void draw_attempts(LaneGenerators& generators, const LatticeTickets& tickets,
                   const LimitScales& scales, AttemptBatch& batch);
void draw_attempts(LaneGenerators& generators, const PairTickets& tickets,
                   const LimitScales& scales, AttemptBatch& batch);

/// A coarse level is the site energy in coarse units, plus this if the site is occupied. Then
/// occupied_offset - |difference| is eps_to - eps_from if a hop is possible, and huge if not.
inline constexpr std::int32_t occupied_offset = 1 << 30;

/// Of the attempts [begin, end), those whose bit is set in `mask`.
struct Survivors {
  int begin;
  int end;
  std::uint32_t mask;
};

/// The first vector of attempts from `begin` on in which some pair has
/// eps_to - eps_from < limit + slope * length + offset. At the batch's end the mask is 0.
Survivors screen(const AttemptBatch& batch, int begin, const std::int32_t* coarse_levels,
                 float slope, float offset);

}  // namespace eglass::simd
