#pragma once

#include <array>
#include <bit>
#include <cstdint>
#include <span>
#include <stdexcept>
#include <string>
#include <type_traits>
#include <vector>

namespace eglass {

/// Writes values to bytes, or reads them back, so that one function describes both directions.
/// A number takes 8 little-endian bytes, a char or byte one; a vector starts with its length.
class Archive {
 public:
  Archive() = default;
  explicit Archive(std::span<const std::uint8_t> bytes) : reading_(true), unread_(bytes) {}

  [[nodiscard]] bool is_reading() const { return reading_; }
  [[nodiscard]] bool is_exhausted() const { return unread_.empty(); }
  std::vector<std::uint8_t> take_written() { return std::move(written_); }

  template <class... Values>
  void operator()(Values&... values) {
    (transfer(values), ...);
  }

  static void require(bool holds) {
    if (!holds) throw std::runtime_error("the saved state does not fit this task");
  }

 private:
  template <class Number>
  requires std::is_arithmetic_v<Number>
  void transfer(Number& number) {
    if constexpr (std::is_floating_point_v<Number>) {
      number = std::bit_cast<double>(transfer_bits(std::bit_cast<std::uint64_t>(number), 8));
    } else {
      number = static_cast<Number>(transfer_bits(number, sizeof(Number) == 1 ? 1 : 8));
    }
  }

  template <class Item, std::size_t Size>
  void transfer(std::array<Item, Size>& items) {
    for (Item& item : items) transfer(item);
  }

  template <class Sequence>
  requires requires(Sequence items) { items.resize(0); }
  void transfer(Sequence& items) {
    const std::uint64_t size = transfer_bits(items.size(), 8);
    require(!reading_ || size <= unread_.size());
    items.resize(size);
    for (auto& item : items) transfer(item);
  }

  std::uint64_t transfer_bits(std::uint64_t bits, std::size_t bytes) {
    if (!reading_) {
      for (std::size_t k = 0; k < bytes; ++k)
        written_.push_back(static_cast<std::uint8_t>(bits >> 8 * k));
      return bits;
    }
    require(bytes <= unread_.size());
    bits = 0;
    for (std::size_t k = 0; k < bytes; ++k) bits |= std::uint64_t{unread_[k]} << 8 * k;
    unread_ = unread_.subspan(bytes);
    return bits;
  }

  bool reading_ = false;
  std::span<const std::uint8_t> unread_;
  std::vector<std::uint8_t> written_;
};

}  // namespace eglass
