#include "potential/pending.hpp"

namespace eglass {
namespace {

constexpr int place_bits = 24;

}  // namespace

PendingMoves::PendingMoves(Electrons& electrons, int regions_per_side)
    : electrons_(electrons),
      sites_(electrons.landscape().sites()),
      coupling_(electrons.landscape().coupling()),
      divisions_(sites_.box().size, regions_per_side),
      regions_(regions_per_side * regions_per_side *
               (sites_.box().dimensions == 3 ? regions_per_side : 1)),
      handles_(sites_.slot_count(), none) {}

std::span<const PendingMoves::Change> PendingMoves::move(Slot from, Slot to) {
  electrons_.begin_move(from, to);
  change_count_ = 0;
  Dipole joined{from, to};
  if (handles_[from] != none) {
    joined.tail = remove(handles_[from]).tail;
    if (joined.tail == to) return {changes_.data(), change_count_};
  }
  if (handles_[to] != none) joined.head = remove(handles_[to]).head;
  insert(joined);
  return {changes_.data(), change_count_};
}

void PendingMoves::insert(Dipole dipole) {
  const Segment segment = Segment::between(sites_, dipole.tail, dipole.head);
  changes_[change_count_++] = {segment, 1};
  int index = 0;
  if (regions_.size() > 1) {
    const Position middle = segment.at(0.5);
    for (int axis = sites_.box().dimensions - 1; axis >= 0; --axis) {
      index = index * divisions_.count() + divisions_.of(middle[axis]);
    }
  }
  Region& region = regions_[index];
  const auto place = static_cast<Handle>(region.dipoles.size());
  if (place == region.tiles.size() * tile_size) region.tiles.emplace_back();
  simd::DipoleTile& tile = region.tiles[place / tile_size];
  tile.tails.set(static_cast<int>(place % tile_size), coupling_.point(dipole.tail));
  tile.heads.set(static_cast<int>(place % tile_size), coupling_.point(dipole.head));
  region.dipoles.push_back(dipole);
  region.total_length += segment.length;
  region.longest = std::max(region.longest, segment.length);
  handles_[dipole.tail] = handles_[dipole.head] = static_cast<Handle>(index) << place_bits | place;
  ++size_;
}

Dipole PendingMoves::remove(Handle handle) {
  Region& region = regions_[handle >> place_bits];
  const std::size_t place = handle & ((1U << place_bits) - 1);
  const Dipole removed = region.dipoles[place];
  const Segment segment = Segment::between(sites_, removed.tail, removed.head);
  changes_[change_count_++] = {segment, -1};
  region.total_length -= segment.length;

  // The region's last dipole takes the place.
  const Dipole last = region.dipoles.back();
  region.dipoles[place] = last;
  region.dipoles.pop_back();
  handles_[last.tail] = handles_[last.head] = handle;
  handles_[removed.tail] = handles_[removed.head] = none;
  simd::DipoleTile& source = region.tiles[region.dipoles.size() / tile_size];
  simd::DipoleTile& target = region.tiles[place / tile_size];
  const auto source_lane = static_cast<int>(region.dipoles.size() % tile_size);
  const auto target_lane = static_cast<int>(place % tile_size);
  target.tails.set(target_lane, source.tails.at(source_lane));
  target.heads.set(target_lane, source.heads.at(source_lane));
  source.heads.set(source_lane, source.tails.at(source_lane));
  --size_;
  return removed;
}

void PendingMoves::flush() {
  std::vector<Dipole> all;
  all.reserve(size_);
  for (Region& region : regions_) {
    all.insert(all.end(), region.dipoles.begin(), region.dipoles.end());
    region.dipoles.clear();
    region.tiles.clear();
    region.total_length = region.longest = 0;
  }
  for (const Dipole dipole : all) handles_[dipole.tail] = handles_[dipole.head] = none;
  electrons_.finish_moves(all);
  size_ = 0;
}

Level PendingMoves::effect(const Region& region, Slot from, Slot to) const {
  if (region.dipoles.empty()) return 0;
  const std::size_t tiles = (region.dipoles.size() + tile_size - 1) / tile_size;
  return simd::potential_difference(coupling_.grid(), {region.tiles.data(), tiles},
                                    coupling_.point(from), coupling_.point(to));
}

Level PendingMoves::effect(Slot from, Slot to) const {
  Level sum = 0;
  for (const Region& region : regions_) sum += effect(region, from, to);
  return sum;
}

double PendingMoves::effect_cost(std::size_t dipoles) const {
  return 30 + static_cast<double>(dipoles) * (coupling_.potential().gated() ? 1.1 : 0.55);
}

}  // namespace eglass
