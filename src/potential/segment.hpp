#pragma once

#include "model/arrangement.hpp"

namespace eglass {

/// The shortest way from one site to another. It may leave the box.
struct Segment {
  Position origin{};
  Position extent{};
  double length = 0;

  static Segment between(const Arrangement& sites, Slot from, Slot to) {
    const Position extent = sites.box().separation(sites.position(from), sites.position(to));
    return {sites.position(from), extent, Box::length(extent)};
  }

  [[nodiscard]] Position at(double fraction) const {
    return {origin[0] + fraction * extent[0], origin[1] + fraction * extent[1],
            origin[2] + fraction * extent[2]};
  }
};

/// Equal divisions of the box's side, for coordinates up to one side outside it.
class Divisions {
 public:
  Divisions(double size, int count) : size_(size), per_length_(count / size), count_(count) {}

  [[nodiscard]] int count() const { return count_; }
  [[nodiscard]] double width() const { return size_ / count_; }

  /// In [0, 3 count): counted from the start of the box's left image.
  [[nodiscard]] double unwrapped(double x) const { return (x + size_) * per_length_; }
  [[nodiscard]] int wrap(int index) const {
    return index -
           count_ * (static_cast<int>(index >= count_) + static_cast<int>(index >= 2 * count_));
  }
  [[nodiscard]] int of(double x) const { return wrap(static_cast<int>(unwrapped(x))); }

 private:
  double size_;
  double per_length_;
  int count_;
};

}  // namespace eglass
