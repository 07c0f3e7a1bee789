#pragma once

#include <cstdint>
#include <memory>
#include <optional>
#include <span>
#include <string>
#include <vector>

#include "protocol/layout.hpp"
#include "protocol/study.hpp"

namespace eglass {

/// The stretch of the protocol that one Task runs.
enum class Part : std::uint8_t {
  whole,    ///< A protocol without a branch.
  trunk,    ///< The stages before the branch, once per (point, sample, start).
  replica,  ///< The stages after it, from the trunk's final occupation.
};

class Sample;

/// Keeps the tables of the last sample used, which consecutive tasks mostly share.
class SampleCache {
 public:
  std::shared_ptr<const Sample> get(const Model& model, std::uint64_t seed, std::uint64_t sample);

 private:
  std::shared_ptr<const Sample> last_;
  std::uint64_t seed_ = 0;
  std::uint64_t index_ = 0;
};

/// One task, run in short steps. Its records are a pure function of (study, index, initial state),
/// however often it is saved and restored. The study must outlive it.
class Task {
 public:
  /// Without `initial`, the electrons start uniformly at random. A replica needs it.
  Task(const Study& study, TaskIndex index, Part part, SampleCache& samples,
       const std::optional<Occupation>& initial = std::nullopt);
  /// Continues from save(). The bytes hold no index, so they stay valid when a study grows.
  /// Throws std::runtime_error if they do not belong to this task.
  static Task restore(const Study& study, TaskIndex index, Part part, SampleCache& samples,
                      std::span<const std::uint8_t> saved);
  Task(Task&&) noexcept;
  Task& operator=(Task&&) noexcept;
  ~Task();

  /// Works for a fraction of a second at most, or a few seconds on the largest samples.
  /// The last step checks the site energies, and throws if they are wrong.
  void step();
  [[nodiscard]] bool finished() const;
  /// A rough share of this part's work, from 0 to 1.
  [[nodiscard]] double progress() const;
  /// The whole state between two steps, little-endian, starting with its own version.
  [[nodiscard]] std::vector<std::uint8_t> save() const;

  /// The named stages of this part. Complete once finished.
  [[nodiscard]] const std::vector<StageRecord>& records() const;
  [[nodiscard]] Occupation occupation() const;
  /// Doubts about the physics, such as a stage with almost no hops. The text names the stage and
  /// not the task, so equal warnings of many tasks can be merged.
  [[nodiscard]] std::vector<std::string> warnings() const;

 private:
  struct State;
  explicit Task(std::unique_ptr<State> state);
  std::unique_ptr<State> state_;
};

}  // namespace eglass
