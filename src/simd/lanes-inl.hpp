// The vector types of one instruction set. Highway's guard admits this file once for each.
#if defined(EGLASS_SIMD_LANES_INL) == defined(HWY_TARGET_TOGGLE)
#ifdef EGLASS_SIMD_LANES_INL
#undef EGLASS_SIMD_LANES_INL
#else
#define EGLASS_SIMD_LANES_INL
#endif

#include <hwy/highway.h>

#include <cstdint>

HWY_BEFORE_NAMESPACE();
namespace eglass::simd::HWY_NAMESPACE {

namespace hn = hwy::HWY_NAMESPACE;

// At most 16 lanes, so that a tile of 16 slots is a whole number of vectors.
constexpr hn::CappedTag<std::int32_t, 16> ints;
constexpr hn::CappedTag<std::uint32_t, 16> words;
constexpr hn::CappedTag<float, 16> floats;
constexpr hn::CappedTag<std::int64_t, 8> longs;
constexpr hn::CappedTag<double, 8> doubles;

using Ints = decltype(hn::Zero(ints));
using Words = decltype(hn::Zero(words));
using Floats = decltype(hn::Zero(floats));
using Doubles = decltype(hn::Zero(doubles));

HWY_INLINE int lanes() { return static_cast<int>(hn::Lanes(ints)); }
HWY_INLINE int wide_lanes() { return static_cast<int>(hn::Lanes(longs)); }

}  // namespace eglass::simd::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#endif
