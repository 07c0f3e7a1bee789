#include "potential/deferred.hpp"

#include <algorithm>
#include <cmath>

#include "simd/attempts.hpp"

namespace eglass {
namespace {

constexpr int most_regions_per_side = 16;
constexpr double rejection_cost = 50;

/// Regions pay only where a sum over a few of them is a small part of the whole.
int regions_per_side(const Box& box, double scale) {
  const int most = box.dimensions == 3 ? 6 : most_regions_per_side;
  const int fitting = static_cast<int>(std::min<double>(most, box.size / (28 * scale)));
  return fitting >= 5 ? fitting : 1;
}

void add_wrapping(std::int32_t& level, std::int32_t change) {
  level = static_cast<std::int32_t>(static_cast<std::uint32_t>(level) + change);
}

}  // namespace

DeferredTracker::DeferredTracker(Electrons& electrons)
    : Tracker(electrons),
      landscape_(electrons.landscape()),
      near_(landscape_.near_field()),
      scale_(NearField::length_scale(landscape_.sites(), landscape_.coupling())),
      pending_(electrons, regions_per_side(landscape_.sites().box(), scale_)),
      bound_(landscape_.sites().box(), landscape_.coupling().potential(), near_.radius(), scale_),
      hop_cost_(60 + 0.15 * near_.most_neighbours() + bound_.update_cost()),
      far_rounding_(landscape_.coupling().rounding(near_.radius())),
      parabola_(landscape_.coupling().potential().force(near_.radius()) / (2 * near_.radius())) {}

bool DeferredTracker::suits(const Landscape& landscape) {
  // A huge range of site energies leaves the coarse levels too coarse to decide anything.
  return DirectTracker::hop_cost(landscape) > 250 && landscape.coarse_unit() < 1e-4;
}

void DeferredTracker::start() {
  Tracker::start();
  ledger_ = {};
}

std::int64_t DeferredTracker::coarse_difference(const Hop& hop) const {
  return static_cast<std::int32_t>(static_cast<std::uint32_t>(coarse_[hop.to]) - coarse_[hop.from]);
}

Estimate DeferredTracker::estimate(const Hop& hop, int refinement) {
  const double unit = landscape_.coupling().unit();
  if (refinement == 0) {
    const auto rise = static_cast<double>(coarse_difference(hop) + simd::occupied_offset);
    return {rise * landscape_.coarse_unit() - static_cast<double>(hop.coupling) * unit,
            bound_.slope(hop.path) * hop.path.length + margin_.offset};
  }
  const double radius = pending_.divisions().width() * (refinement == 1 ? 0.8 : 2.4);
  if (refinement <= 2 && radius < landscape_.sites().box().size / 3) return sum_within(hop, radius);
  ledger_.waste += pending_.effect_cost(pending_.size());
  const Level cost = electrons_.level(hop.to) - electrons_.level(hop.from) - hop.coupling +
                     pending_.effect(hop.from, hop.to);
  return {static_cast<double>(cost) * unit, 0};
}

Estimate DeferredTracker::sum_within(const Hop& hop, double radius) {
  const Box& box = landscape_.sites().box();
  const Coupling& coupling = landscape_.coupling();
  const int side = pending_.divisions().count();
  const double width = pending_.divisions().width();
  const Position middle = hop.path.at(0.5);
  std::array<std::array<double, most_regions_per_side>, 3> gaps_squared{};
  for (int axis = 0; axis < box.dimensions; ++axis) {
    for (int k = 0; k < side; ++k) {
      const double gap = std::abs(box.wrap((k + 0.5) * width - middle[axis])) - width / 2;
      gaps_squared[axis][k] = gap > 0 ? gap * gap : 0;
    }
  }

  Level cost = electrons_.level(hop.to) - electrons_.level(hop.from) - hop.coupling;
  double slope = bound_.kink_slope();
  const PendingMoves::Region* region = pending_.regions().data();
  for (int z = 0; z < (box.dimensions == 3 ? side : 1); ++z) {
    for (int y = 0; y < side; ++y) {
      for (int x = 0; x < side; ++x, ++region) {
        const double nearest =
            std::sqrt(gaps_squared[0][x] + gaps_squared[1][y] + gaps_squared[2][z]) -
            (hop.path.length + region->longest) / 2;
        if (nearest >= radius) {
          slope += region->total_length * coupling.potential().curvature(nearest);
        } else {
          cost += pending_.effect(*region, hop.from, hop.to);
          ledger_.waste += pending_.effect_cost(region->dipoles.size());
        }
      }
    }
  }
  ledger_.waste += 3 * static_cast<double>(pending_.regions().size());
  const double rounding = 4 * static_cast<double>(pending_.size()) * coupling.rounding(radius);
  return {static_cast<double>(cost) * coupling.unit(), slope * hop.path.length + rounding};
}

bool DeferredTracker::costs_less(const Hop& hop, double threshold) {
  for (int refinement = 0;; ++refinement) {
    const auto [value, error] = estimate(hop, refinement);
    if (value + error < threshold) return true;
    if (value - error >= threshold) break;
  }
  ledger_.waste += rejection_cost;
  return false;
}

void DeferredTracker::perform(const Hop& hop) {
  const std::int64_t before = coarse_difference(hop);
  near_.add(hop.from, -1, coarse_.data());
  near_.add(hop.to, 1, coarse_.data());
  const auto changes = pending_.move(hop.from, hop.to);
  bound_.update(changes);
  add_wrapping(coarse_[hop.from], -simd::occupied_offset);
  add_wrapping(coarse_[hop.to], simd::occupied_offset);

  // H is quadratic in the charges, so it changes by the mean of the level difference before and
  // after. The coarse levels hold the near field; each dipole's own far field is added.
  energy_ += static_cast<double>(before + coarse_difference(hop)) * landscape_.coarse_unit() / 2;
  const PairPotential& potential = landscape_.coupling().potential();
  for (const auto& [segment, sign] : changes) {
    const double r = segment.length;
    energy_ += sign * (r < near_.radius() ? parabola_ * r * r
                                          : potential.smoothed(0, near_.radius()) - potential(r));
  }

  // Each end of a hop sees each pending charge rounded, as a near or as a far one.
  const double charges = 2 * static_cast<double>(pending_.size());
  const double near_charges = std::min<double>(charges, near_.most_neighbours());
  margin_ = {bound_.slope(),
             (2 + near_charges) * landscape_.coarse_unit() + 2 * charges * far_rounding_};
  ++ledger_.hops;
  work_ += hop_cost_;
  if (bound_.is_full()) settle();
}

double DeferredTracker::flush_cost() const {
  return landscape_.coupling().bulk_cost(pending_.size()) + landscape_.sites().slot_count();
}

/// The mean cost per batch, flush included, is least when the current cost has risen to meet it.
bool DeferredTracker::review() {
  ++ledger_.batches;
  const double total = ledger_.waste + flush_cost();
  if (ledger_.waste - ledger_.reviewed_waste < total / 8) return true;
  const double current =
      (total - ledger_.reviewed_total) / (ledger_.batches - ledger_.reviewed_batches);
  if (ledger_.reviewed_batches == 0 || current < total / ledger_.batches) {
    ledger_.reviewed_waste = ledger_.waste;
    ledger_.reviewed_total = total;
    ledger_.reviewed_batches = ledger_.batches;
    return true;
  }
  const bool pays =
      total + ledger_.hops * hop_cost_ < ledger_.hops * DirectTracker::hop_cost(landscape_);
  settle();
  return pays;
}

void DeferredTracker::settle() {
  work_ += ledger_.waste + flush_cost();
  ledger_ = {};
  pending_.flush();
  bound_.clear();
  read_levels();
}

}  // namespace eglass
