#pragma once

#include <filesystem>
#include <optional>
#include <string>

#include "storage/posix_file.hpp"

namespace eglass {

/// FILE.checkpoints, beside the result file that a symbolic link leads to. It holds the
/// checkpoints, the lock, and a result file while that is being built.
std::filesystem::path side_directory(const std::filesystem::path& result);

/// The right to write a result file. The kernel drops it when the process dies. It is on a file of
/// its own, because on NFS a lock on the result would keep h5py from opening that.
class RunLock {
 public:
  /// Throws InputError if another run holds it, or the directory cannot be written.
  explicit RunLock(const std::filesystem::path& result);
  RunLock(const RunLock&) = delete;
  RunLock& operator=(const RunLock&) = delete;
  /// Also removes the side directory, if it is empty.
  ~RunLock();

  /// False on a file system without locks.
  [[nodiscard]] bool is_effective() const { return effective_; }

  /// Describes the run that is writing `result` now, if there is one.
  static std::optional<std::string> holder(const std::filesystem::path& result);

 private:
  bool try_lock(const std::filesystem::path& result);

  std::filesystem::path path_;
  std::optional<PosixFile> file_;
  bool effective_ = true;
};

}  // namespace eglass
