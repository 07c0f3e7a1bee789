#pragma once

#include <bit>
#include <cstdint>
#include <cstring>
#include <span>
#include <stdexcept>
#include <string>
#include <type_traits>
#include <utility>
#include <vector>

/// Packs numbers and arrays for checkpoint files and for messages between ranks.
namespace eglass::wire {

static_assert(std::endian::native == std::endian::little && sizeof(std::size_t) == 8);

using Bytes = std::vector<std::uint8_t>;

/// Has no padding, so its bytes are its value.
template <class T>
concept Plain = std::has_unique_object_representations_v<T> || std::is_floating_point_v<T>;

template <class T>
concept Sequence = requires(T sequence) {
  sequence.resize(0);
};

/// Any other type lists its members in `fields`, or has a specialization that does.
template <class T>
struct Members {
  static void fields(auto& self, auto& visit) { T::fields(self, visit); }
};

class Packer {
 public:
  template <class... Values>
  void operator()(const Values&... values) {
    (put(values), ...);
  }
  Bytes bytes;

 private:
  template <class T>
  void put(const T& value) {
    if constexpr (Plain<T>) {
      append(&value, sizeof value);
    } else if constexpr (!Sequence<T>) {
      Members<T>::fields(value, *this);
    } else if constexpr (Plain<typename T::value_type>) {
      put(value.size());
      append(value.data(), value.size() * sizeof value[0]);
    } else {
      put(value.size());
      for (const auto& element : value) {
        put(element);
      }
    }
  }

  void append(const void* data, std::size_t size) {
    if (size > 0) {
      bytes.resize(bytes.size() + size);
      std::memcpy(&bytes[bytes.size() - size], data, size);
    }
  }
};

/// Throws std::runtime_error if the bytes run out.
class Unpacker {
 public:
  explicit Unpacker(std::span<const std::uint8_t> bytes) : rest_(bytes) {}

  template <class... Values>
  void operator()(Values&... values) {
    (get(values), ...);
  }

 private:
  template <class T>
  void get(T& value) {
    if constexpr (Plain<T>) {
      take(&value, sizeof value);
    } else if constexpr (!Sequence<T>) {
      Members<T>::fields(value, *this);
    } else {
      std::size_t size = 0;
      get(size);
      require(size);
      value.resize(size);
      if constexpr (Plain<typename T::value_type>) {
        take(value.data(), size * sizeof value[0]);
      } else {
        for (auto& element : value) {
          get(element);
        }
      }
    }
  }

  void require(std::size_t size) const {
    if (size > rest_.size()) {
      throw std::runtime_error("it is cut short");
    }
  }

  void take(void* data, std::size_t size) {
    require(size);
    if (size > 0) {
      std::memcpy(data, rest_.data(), size);
      rest_ = rest_.subspan(size);
    }
  }

  std::span<const std::uint8_t> rest_;
};

template <class... Values>
Bytes pack(const Values&... values) {
  Packer packer;
  packer(values...);
  return std::move(packer.bytes);
}

template <class T>
T unpack(std::span<const std::uint8_t> bytes) {
  T value{};
  Unpacker{bytes}(value);
  return value;
}

}  // namespace eglass::wire
