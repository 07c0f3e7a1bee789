#include "simd/attempts.hpp"

#include <limits>
#include <numbers>

// Highway compiles this file once for each instruction set.
#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "simd/attempts.cpp"
#include <hwy/foreach_target.h>
#include <hwy/highway.h>

#include "simd/lanes-inl.hpp"

HWY_BEFORE_NAMESPACE();
namespace eglass::simd::HWY_NAMESPACE {

template <int Bits>
HWY_INLINE Words rotate_left(Words x) {
  return hn::RotateRight<32 - Bits>(x);
}

HWY_INLINE Words next_random(Words& a, Words& b, Words& c, Words& d) {
  const Words result = hn::Add(rotate_left<7>(hn::Add(a, d)), a);
  const Words shifted = hn::ShiftLeft<9>(b);
  c = hn::Xor(c, a);
  d = hn::Xor(d, b);
  b = hn::Xor(b, c);
  a = hn::Xor(a, d);
  c = hn::Xor(c, shifted);
  d = rotate_left<11>(d);
  return result;
}

HWY_INLINE void fill_random_bits(LaneGenerators& generators, AttemptBatch& batch) {
  auto& state = generators.state;
  for (int lane = 0; lane < LaneGenerators::lanes; lane += lanes()) {
    Words a = hn::Load(words, &state[0][lane]);
    Words b = hn::Load(words, &state[1][lane]);
    Words c = hn::Load(words, &state[2][lane]);
    Words d = hn::Load(words, &state[3][lane]);
    for (int k = lane; k < AttemptBatch::size; k += LaneGenerators::lanes) {
      hn::Store(next_random(a, b, c, d), words, &batch.member_bits[k]);
      hn::Store(next_random(a, b, c, d), words, &batch.choice_bits[k]);
    }
    hn::Store(a, words, &state[0][lane]);
    hn::Store(b, words, &state[1][lane]);
    hn::Store(c, words, &state[2][lane]);
    hn::Store(d, words, &state[3][lane]);
  }
}

HWY_INLINE Words low_half(Words x) { return hn::And(x, hn::Set(words, 0xffff)); }

/// floor(bits * count / 2^32) for count < 2^16. `bits` keeps the remainder, for the next digit.
HWY_INLINE Ints take_digit(Words& bits, Words count) {
  const Words high = hn::Mul(hn::ShiftRight<16>(bits), count);
  const Words low = hn::Mul(low_half(bits), count);
  bits = hn::Add(hn::ShiftLeft<16>(high), low);
  return hn::BitCast(ints, hn::ShiftRight<16>(hn::Add(high, hn::ShiftRight<16>(low))));
}

HWY_INLINE Ints ticket_of(Words choice) {
  return hn::BitCast(ints, hn::And(choice, hn::Set(words, ticket_count - 1)));
}

/// The threshold is at most T ln(1/v) + T ln(1 - v), without the second term for Metropolis.
/// A float's bits, read as an integer, lie on a chord of log2 and so below it; ln(1 - v) < -v.
/// The constants 0.001 and 1.0001 cover the rounding.
HWY_INLINE Floats limit_of(Words choice, Floats distance, const LimitScales& scales) {
  const Floats v = hn::ConvertTo(floats, hn::BitCast(ints, hn::ShiftRight<16>(choice)));
  const Ints minus_log = hn::Sub(hn::Set(ints, (127 + 16) << 23), hn::BitCast(ints, v));
  const float per_bit = scales.temperature * std::numbers::ln2_v<float> * 0x1p-23F;
  Floats limit = hn::Sub(hn::Mul(hn::ConvertTo(floats, minus_log), hn::Set(floats, per_bit)),
                         hn::Mul(v, hn::Set(floats, scales.fermi_temperature * 0x1p-16F)));
  limit = hn::Add(limit, hn::Set(floats, 0.001F * scales.temperature));
  limit = hn::Add(limit, hn::Div(hn::Set(floats, 1.0001F * scales.coulomb), distance));
  if (scales.image_squared == 0) return limit;
  const Floats image = hn::Add(hn::Mul(distance, distance), hn::Set(floats, scales.image_squared));
  return hn::Sub(limit, hn::Div(hn::Set(floats, scales.coulomb), hn::Sqrt(image)));
}

HWY_INLINE Floats unless_open(Words ticket, Floats limit) {
  return hn::IfThenElse(hn::RebindMask(floats, hn::Eq(ticket, hn::Zero(words))),
                        hn::Set(floats, std::numeric_limits<float>::infinity()), limit);
}

/// Draws the first site's coordinate along `Axis`, and takes the step from there.
template <int Axis>
HWY_INLINE void walk_axis(Words step, int side, int stride, Words& bits, Ints& first, Ints& second,
                          Ints& length_squared) {
  const Words period = hn::Set(words, side);
  const Ints from = take_digit(bits, period);
  const Ints offset = hn::ShiftRight<32 - step_bits>(
      hn::ShiftLeft<32 - (Axis + 1) * step_bits>(hn::BitCast(ints, step)));
  // Of x - L, x and x + L, the one inside the box is the least as an unsigned number.
  const Words unwrapped = hn::BitCast(words, hn::Add(from, offset));
  const Ints to = hn::BitCast(
      ints, hn::Min(unwrapped, hn::Min(hn::Add(unwrapped, period), hn::Sub(unwrapped, period))));
  first = hn::Add(first, Axis == 0 ? from : hn::Mul(from, hn::Set(ints, stride)));
  second = hn::Add(second, Axis == 0 ? to : hn::Mul(to, hn::Set(ints, stride)));
  length_squared = hn::Add(length_squared, hn::Mul(offset, offset));
}

void draw_on_lattice(LaneGenerators& generators, LatticeTickets tickets, LimitScales scales,
                     AttemptBatch& batch) {
  fill_random_bits(generators, batch);
  for (int k = 0; k < AttemptBatch::size; k += lanes()) {
    const Words choice = hn::Load(words, &batch.choice_bits[k]);
    const Words step = hn::GatherIndex(words, tickets.steps, ticket_of(choice));
    Words bits = hn::Load(words, &batch.member_bits[k]);
    Ints first = hn::Zero(ints);
    Ints second = first;
    Ints squared = first;
    if (tickets.dimensions == 3) {
      walk_axis<2>(step, tickets.side, tickets.side * tickets.pitch, bits, first, second, squared);
    }
    walk_axis<1>(step, tickets.side, tickets.pitch, bits, first, second, squared);
    walk_axis<0>(step, tickets.side, 1, bits, first, second, squared);
    const Floats length = hn::Sqrt(hn::ConvertTo(floats, squared));
    hn::Store(first, ints, &batch.first[k]);
    hn::Store(second, ints, &batch.second[k]);
    hn::Store(length, floats, &batch.length[k]);
    hn::Store(unless_open(step, limit_of(choice, length, scales)), floats, &batch.limit[k]);
  }
}

void draw_from_pairs(LaneGenerators& generators, PairTickets tickets, LimitScales scales,
                     AttemptBatch& batch) {
  fill_random_bits(generators, batch);
  for (int k = 0; k < AttemptBatch::size; k += lanes()) {
    const Words choice = hn::Load(words, &batch.choice_bits[k]);
    const Words run = hn::GatherIndex(words, tickets.shells, ticket_of(choice));
    const Words start = hn::GatherIndex(words, tickets.starts, ticket_of(choice));
    Words bits = hn::Load(words, &batch.member_bits[k]);
    const Ints pair = hn::Add(hn::BitCast(ints, start), take_digit(bits, low_half(run)));
    const Words inner = hn::ShiftLeft<shell_shift>(hn::ShiftRight<16>(run));
    const Words outer = hn::Add(inner, hn::Set(words, 1 << shell_shift));
    const Floats limit = limit_of(choice, hn::BitCast(floats, inner), scales);
    hn::Store(pair, ints, &batch.first[k]);
    hn::Store(hn::BitCast(floats, outer), floats, &batch.length[k]);
    hn::Store(unless_open(run, limit), floats, &batch.limit[k]);
  }
  // A loop of its own keeps many cache misses in flight.
  for (int k = 0; k < AttemptBatch::size; k += lanes()) {
    const Ints pair = hn::Load(ints, &batch.first[k]);
    const Words first = hn::GatherIndex(words, tickets.first, pair);
    const bool packed = tickets.second == nullptr;
    const Words second =
        packed ? hn::ShiftRight<16>(first) : hn::GatherIndex(words, tickets.second, pair);
    hn::Store(hn::BitCast(ints, packed ? low_half(first) : first), ints, &batch.first[k]);
    hn::Store(hn::BitCast(ints, second), ints, &batch.second[k]);
  }
}

Survivors screen_vectors(const AttemptBatch& batch, int begin, const std::int32_t* levels,
                         float slope, float offset) {
  for (int k = begin; k < AttemptBatch::size; k += lanes()) {
    const Ints first = hn::GatherIndex(ints, levels, hn::LoadU(ints, &batch.first[k]));
    const Ints second = hn::GatherIndex(ints, levels, hn::LoadU(ints, &batch.second[k]));
    const Ints rise = hn::Sub(hn::Set(ints, occupied_offset), hn::Abs(hn::Sub(second, first)));
    const Floats margin =
        hn::Add(hn::Mul(hn::LoadU(floats, &batch.length[k]), hn::Set(floats, slope)),
                hn::Set(floats, offset));
    const auto passes =
        hn::Lt(hn::ConvertTo(floats, rise), hn::Add(hn::LoadU(floats, &batch.limit[k]), margin));
    if (hn::AllFalse(floats, passes)) continue;
    std::array<std::uint8_t, 8> bytes{};
    hn::StoreMaskBits(floats, passes, bytes.data());
    return {k, k + lanes(), bytes[0] | static_cast<std::uint32_t>(bytes[1]) << 8};
  }
  return {AttemptBatch::size, AttemptBatch::size, 0};
}

}  // namespace eglass::simd::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace eglass::simd {

HWY_EXPORT(draw_on_lattice);
HWY_EXPORT(draw_from_pairs);
HWY_EXPORT(screen_vectors);

void draw_attempts(LaneGenerators& generators, const LatticeTickets& tickets,
                   const LimitScales& scales, AttemptBatch& batch) {
  HWY_DYNAMIC_DISPATCH(draw_on_lattice)(generators, tickets, scales, batch);
}

void draw_attempts(LaneGenerators& generators, const PairTickets& tickets,
                   const LimitScales& scales, AttemptBatch& batch) {
  HWY_DYNAMIC_DISPATCH(draw_from_pairs)(generators, tickets, scales, batch);
}

Survivors screen(const AttemptBatch& batch, int begin, const std::int32_t* coarse_levels,
                 float slope, float offset) {
  return HWY_DYNAMIC_DISPATCH(screen_vectors)(batch, begin, coarse_levels, slope, offset);
}

}  // namespace eglass::simd
#endif
