#include "kinetics/hop_table.hpp"

#include <algorithm>
#include <bit>
#include <cmath>
#include <limits>
#include <utility>

namespace eglass {
namespace {

constexpr std::uint32_t most_members = 0xffff;  // off the lattice, a ticket has 16 bits for them
constexpr std::uint32_t shell_count = 1U << (31 - simd::shell_shift);

std::uint32_t shell_of(double distance) {
  return std::bit_cast<std::uint32_t>(static_cast<float>(distance)) >> simd::shell_shift;
}

/// 0 if the step does not fit.
std::uint32_t step_code(const std::array<int, 3>& step) {
  std::uint32_t code = 0;
  for (int axis = 0; axis < 3; ++axis) {
    if (std::abs(step[axis]) >= 1 << (simd::step_bits - 1)) return 0;
    code |= (step[axis] & ((1U << simd::step_bits) - 1)) << (axis * simd::step_bits);
  }
  return code;
}

int tickets_for(double demand, double ticket_rate) {
  return static_cast<int>(std::ceil(demand / ticket_rate));
}

}  // namespace

double HopTable::PairClass::demand() const {
  return weight * members * 0x1p32 / (0x1p32 - surplus);
}

HopTable::HopTable(const Model& model, const Landscape& landscape)
    : landscape_(landscape), decay_(2 / model.localization_length) {
  if (landscape.sites().is_lattice()) {
    classify_steps(model.hop_range());
  } else {
    classify_pairs(model.hop_range());
  }
  // Such a pair would not hop once in any time that a double can hold.
  std::erase_if(classes_, [](const PairClass& pairs) { return pairs.weight < 1e-290; });
  for (PairClass& pairs : classes_) pairs.surplus = (0 - pairs.members) % pairs.members;
  std::ranges::stable_sort(classes_, std::greater(), &PairClass::demand);
  if (!classes_.empty()) deal_tickets();
}

void HopTable::classify_steps(double range) {
  const Arrangement& sites = landscape_.sites();
  for (const auto& step : sites.lattice_steps(range)) {
    const Slot end = sites.shifted(0, step);
    const bool comes_twice = sites.shifted(end, step) == 0;
    const double distance = sites.distance(0, end);
    classes_.push_back({.members = static_cast<std::uint32_t>(sites.site_count()),
                        .code = step_code(step),
                        .weight = std::exp(-decay_ * distance) * (comes_twice ? 0.5 : 1),
                        .distance = distance,
                        .step = step,
                        .coupling = landscape_.coupling().between(0, end)});
  }
}

/// A counting sort of the pairs by shell.
void HopTable::classify_pairs(double range) {
  const Arrangement& sites = landscape_.sites();
  std::vector<std::uint32_t> places(shell_count);
  std::vector<double> least(shell_count, std::numeric_limits<double>::infinity());
  sites.for_each_pair(range, [&](Slot /*a*/, Slot /*b*/, double distance) {
    const std::uint32_t shell = shell_of(distance);
    ++places[shell];
    least[shell] = std::min(least[shell], distance);
  });
  std::uint32_t total = 0;
  for (std::uint32_t shell = 0; shell < shell_count; ++shell) {
    for (std::uint32_t left = std::exchange(places[shell], total); left > 0;) {
      const std::uint32_t members = std::min(left, most_members);
      classes_.push_back({.start = total,
                          .members = members,
                          .code = shell << 16 | members,
                          .weight = std::exp(-decay_ * least[shell]),
                          .distance = least[shell]});
      total += members;
      left -= members;
    }
  }
  const bool packed = sites.slot_count() <= 1 << 16;
  firsts_.resize(total);
  seconds_.resize(packed ? 0 : total);
  sites.for_each_pair(range, [&](std::uint32_t a, std::uint32_t b, double distance) {
    const std::uint32_t place = places[shell_of(distance)]++;
    firsts_[place] = packed ? b << 16 | a : a;
    if (!packed) seconds_[place] = b;
  });
}

void HopTable::deal_tickets() {
  double total = 0;
  for (const PairClass& pairs : classes_) total += pairs.demand();
  // A shared ticket is never screened out, so a class gets its own even if it fills little of it.
  std::vector<double> demands;
  for (const PairClass& pairs : classes_) {
    if (pairs.demand() < total / (16 * simd::ticket_count) || pairs.code == 0) break;
    if (demands.size() == simd::ticket_count / 2) break;
    demands.push_back(pairs.demand());
  }
  own_classes_ = demands.size();
  double shared = 0;
  for (std::size_t k = classes_.size(); k-- > own_classes_;) {
    shared_demand_.push_back(shared += classes_[k].demand());
  }
  demands.push_back(shared);

  // The least rate per ticket at which there are enough tickets, by bisection.
  double too_low = total / simd::ticket_count;
  double rate = total / static_cast<double>(simd::ticket_count - demands.size());
  for (int round = 0; round < 8; ++round) {
    const double middle = (too_low + rate) / 2;
    int needed = 0;
    for (const double demand : demands) needed += tickets_for(demand, middle);
    (needed <= simd::ticket_count ? rate : too_low) = middle;
  }
  attempt_rate_ = rate * simd::ticket_count;

  std::vector<int> counts(demands.size());
  int spare = simd::ticket_count;
  for (std::size_t k = 0; k < demands.size(); ++k)
    spare -= counts[k] = tickets_for(demands[k], rate);
  counts[0] += spare;
  for (std::size_t k = 0; k < counts.size(); ++k) {
    const bool own = k < own_classes_;
    ticket_classes_.insert(ticket_classes_.end(), counts[k], static_cast<std::uint16_t>(k));
    ticket_codes_.insert(ticket_codes_.end(), counts[k], own ? classes_[k].code : 0);
    ticket_starts_.insert(ticket_starts_.end(), counts[k], own ? classes_[k].start : 0);
  }
  for (std::size_t k = 0; k < classes_.size(); ++k) {
    const std::size_t holder = std::min(k, own_classes_);
    classes_[k].share = demands[holder] / (counts[holder] * rate);
  }
}

void HopTable::draw(simd::LaneGenerators& generators, const simd::LimitScales& scales,
                    simd::AttemptBatch& batch) const {
  const Arrangement& sites = landscape_.sites();
  if (sites.is_lattice()) {
    const simd::LatticeTickets tickets{ticket_codes_.data(), sites.side(), sites.pitch(),
                                       sites.box().dimensions};
    simd::draw_attempts(generators, tickets, scales, batch);
  } else {
    const simd::PairTickets tickets{ticket_starts_.data(), ticket_codes_.data(), firsts_.data(),
                                    seconds_.empty() ? nullptr : seconds_.data()};
    simd::draw_attempts(generators, tickets, scales, batch);
  }
}

std::array<Slot, 2> HopTable::member(const PairClass& pairs, std::uint32_t index) const {
  const Arrangement& sites = landscape_.sites();
  if (sites.is_lattice()) {
    const Slot first = sites.slots()[index];
    return {first, sites.shifted(first, pairs.step)};
  }
  const std::uint32_t first = firsts_[pairs.start + index];
  if (seconds_.empty()) return {static_cast<Slot>(first & 0xffff), static_cast<Slot>(first >> 16)};
  return {static_cast<Slot>(first), static_cast<Slot>(seconds_[pairs.start + index])};
}

HopTable::Proposal HopTable::resolve(const simd::AttemptBatch& batch, int k, double uniform) const {
  std::size_t index = ticket_classes_[batch.choice_bits[k] % simd::ticket_count];
  const bool shared = index == own_classes_;
  if (shared) {
    const auto place = std::ranges::lower_bound(shared_demand_, uniform * shared_demand_.back());
    index = classes_.size() - 1 - (place - shared_demand_.begin());
  }
  const PairClass& pairs = classes_[index];
  const std::uint64_t product = std::uint64_t{batch.member_bits[k]} * pairs.members;
  const auto [a, b] =
      shared ? member(pairs, product >> 32) : std::array<Slot, 2>{batch.first[k], batch.second[k]};
  const double share = static_cast<std::uint32_t>(product) < pairs.surplus ? 0 : pairs.share;

  const Arrangement& sites = landscape_.sites();
  if (sites.is_lattice()) {
    const auto [x, y, z] = pairs.step;
    const Segment path{sites.position(a), {1.0 * x, 1.0 * y, 1.0 * z}, pairs.distance};
    return {{a, b, path, pairs.coupling}, share};
  }
  const Segment path = Segment::between(sites, a, b);
  return {{a, b, path, landscape_.coupling().between(a, b)},
          share * std::exp(decay_ * (pairs.distance - path.length))};
}

}  // namespace eglass
