#include "kinetics/attempt_source.hpp"

#include <algorithm>
#include <limits>

namespace eglass {
namespace {

/// The generators are seeded afresh from the key this often, so no attempt is far from a seed.
constexpr std::uint64_t batches_per_block = 64;

/// Output `index` of SplitMix64 (Steele, Lea and Flood), which needs no state.
std::uint64_t split_mix(std::uint64_t seed, std::uint64_t index) {
  std::uint64_t bits = seed + index * 0x9e3779b97f4a7c15;
  bits = (bits ^ bits >> 30) * 0xbf58476d1ce4e5b9;
  bits = (bits ^ bits >> 27) * 0x94d049bb133111eb;
  return bits ^ bits >> 31;
}

}  // namespace

AttemptSource::AttemptSource(const HopTable& table, const Landscape& landscape)
    : table_(table), landscape_(landscape), to_coarse_(1.0001 / landscape.coarse_unit()) {
  batch_.limit.fill(-std::numeric_limits<float>::infinity());
}

void AttemptSource::prepare(StreamKey key, const Bath& bath) {
  if (key == key_ && bath == bath_) return;
  key_ = key;
  bath_ = bath;
  loaded_.reset();
  const PairPotential& potential = landscape_.coupling().potential();
  const double coarse_unit = landscape_.coarse_unit();
  // Beyond 1e30 the limit would overflow a float, and passes everything already.
  scales_.temperature = static_cast<float>(std::min(1e30, bath.temperature / coarse_unit));
  scales_.fermi_temperature = bath.rate == RateLaw::fermi ? scales_.temperature : 0;
  scales_.coulomb = potential.vanishes() ? 0 : static_cast<float>(1 / coarse_unit);
  scales_.image_squared = static_cast<float>(std::min(1e37, potential.image_squared()));
}

void AttemptSource::seed(std::uint64_t block) {
  Stream stream(key_.with(block));
  for (auto& words : generators_.state) {
    for (std::size_t lane = 0; lane < words.size(); lane += 2) {
      const std::uint64_t bits = stream();
      words[lane] = static_cast<std::uint32_t>(bits);
      words[lane + 1] = static_cast<std::uint32_t>(bits >> 32);
    }
  }
  fine_seed_ = stream();
}

const simd::AttemptBatch& AttemptSource::load(std::uint64_t number) {
  const std::uint64_t block = number / batches_per_block;
  const bool continues = loaded_ && *loaded_ <= number && *loaded_ / batches_per_block == block;
  if (!continues) seed(block);
  for (std::uint64_t next = continues ? *loaded_ + 1 : block * batches_per_block; next <= number;
       ++next) {
    table_.draw(generators_, scales_, batch_);
  }
  loaded_ = number;
  return batch_;
}

std::optional<Attempt> AttemptSource::attempt(int k, const Electrons& electrons) const {
  const std::uint64_t number = *loaded_ * simd::AttemptBatch::size + k;
  auto [hop, share] =
      table_.resolve(batch_, k, to_unit_interval(split_mix(fine_seed_, 2 * number)));
  const bool forward = electrons.occupied(hop.from);
  if (forward == electrons.occupied(hop.to)) return std::nullopt;

  // Without branches, since the direction is a coin toss.
  const Slot swap = forward ? 0 : hop.from ^ hop.to;
  hop.from ^= swap;
  hop.to ^= swap;
  hop.path.origin = landscape_.sites().position(hop.from);
  const double sign = 2 * static_cast<int>(forward) - 1;
  for (double& extent : hop.path.extent) extent *= sign;

  // The batch holds the upper 16 bits of v.
  const double v =
      ((batch_.choice_bits[k] >> 16) + to_unit_interval(split_mix(fine_seed_, 2 * number + 1))) *
      0x1p-16;
  const double field_work = bath_.field * landscape_.sites().box().displacement(hop.path.extent)[0];
  return Attempt{hop, bath_.threshold(share / v) + field_work};
}

}  // namespace eglass
