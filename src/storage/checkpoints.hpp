#pragma once

#include <cstdint>
#include <filesystem>
#include <mutex>
#include <set>
#include <string>
#include <vector>

#include "storage/job.hpp"
#include "storage/wire.hpp"

namespace eglass {

/// The saved states of unfinished jobs, one file each in the result's side directory. A file is
/// named after its point's fingerprint, so it stays valid when the study grows.
/// One thread may load while another saves.
class Checkpoints {
 public:
  Checkpoints(const std::filesystem::path& result, const Study& study);

  /// Empty if the job has none. Throws std::runtime_error, with the cause, if it is damaged.
  [[nodiscard]] wire::Bytes load(const Job& job) const;
  /// Replaces the job's checkpoint; after a failure the old one is still there.
  void save(const Job& job, const wire::Bytes& state);
  void remove(const Job& job);
  [[nodiscard]] std::filesystem::path path_of(const Job& job) const;

  static std::size_t count(const std::filesystem::path& result);
  static void remove_all(const std::filesystem::path& result);

 private:
  [[nodiscard]] std::string name_of(const Job& job) const;
  [[nodiscard]] wire::Bytes identity(const Job& job) const;

  std::filesystem::path directory_;
  std::uint64_t seed_;
  std::vector<std::uint64_t> fingerprints_;
  mutable std::mutex mutex_;
  std::set<std::string> names_;  ///< Spares a short task any call to the file system.
};

}  // namespace eglass
