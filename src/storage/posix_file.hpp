#pragma once

#include <cstdint>
#include <filesystem>
#include <span>
#include <vector>

namespace eglass {

/// An open file or directory, for what streams cannot do. Failures throw std::system_error.
class PosixFile {
 public:
  /// `flags` are those of open(2).
  PosixFile(std::filesystem::path path, int flags);
  PosixFile(const PosixFile&) = delete;
  PosixFile& operator=(const PosixFile&) = delete;
  ~PosixFile();

  [[nodiscard]] int descriptor() const { return descriptor_; }
  [[nodiscard]] std::vector<std::uint8_t> read_all() const;
  void write_all(std::span<const std::uint8_t> bytes) const;
  /// Returns once everything written to this file, through any descriptor, is on the disk.
  void sync() const;

 private:
  [[noreturn]] void fail(const char* action) const;

  std::filesystem::path path_;
  int descriptor_;
};

/// Puts `temporary` in the place of `target`. After any crash, `target` is the old or the new file.
void replace_durably(const std::filesystem::path& temporary, const std::filesystem::path& target);

}  // namespace eglass
