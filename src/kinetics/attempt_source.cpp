#include "kinetics/attempt_source.hpp"

#include <algorithm>

namespace eglass {
namespace {

/// The generators are seeded afresh from the key this often, so no attempt is far from a seed.
constexpr std::uint64_t batches_per_block = 256;

}  // namespace

AttemptSource::AttemptSource(const HopTable& table, const Landscape& landscape)
    : table_(table),
      landscape_(landscape),
      phases_suffice_(2 * landscape.sites().phase_step() * table.decay() < 1e-6) {
  batch_.bar.back() = -1;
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
  Stream stream(key_.with(Purpose::attempts).with(block));
  for (auto& words : generators_.state) {
    for (std::size_t lane = 0; lane < words.size(); lane += 2) {
      const std::uint64_t bits = stream();
      words[lane] = static_cast<std::uint32_t>(bits);
      words[lane + 1] = static_cast<std::uint32_t>(bits >> 32);
    }
  }
  fine_seed_ = stream();
}

void AttemptSource::load(std::uint64_t number, const Margin& margin) {
  const std::uint64_t block = number / batches_per_block;
  const bool continues = loaded_ && *loaded_ <= number && *loaded_ / batches_per_block == block;
  if (!continues) seed(block);
  for (std::uint64_t next = continues ? *loaded_ + 1 : block * batches_per_block; next <= number;
       ++next) {
    table_.draw(generators_, batch_);
  }
  loaded_ = number;
  set_bars(margin);
}

void AttemptSource::set_bars(const Margin& margin) {
  margin_ = {1.04 * margin.slope, 1.1 * margin.offset};        // room for the next few hops
  const double to_coarse = 1.0001 / landscape_.coarse_unit();  // covers the rounding of lengths
  scales_.slope = static_cast<float>((margin_.slope + std::abs(bath_.field)) * to_coarse);
  scales_.offset = static_cast<float>(margin_.offset * to_coarse);
  simd::set_bars(scales_, batch_);
}

}  // namespace eglass
