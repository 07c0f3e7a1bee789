#pragma once

#include <gtest/gtest.h>
#include <unistd.h>

#include <filesystem>
#include <fstream>
#include <random>
#include <string>
#include <vector>

#include "config/config.hpp"
#include "eglass/error.hpp"

namespace eglass::test {

/// Gives each test a directory for its study.yaml and sites.csv.
class ConfigFiles : public testing::Test {
 protected:
  ConfigFiles() { std::filesystem::create_directories(directory); }
  ~ConfigFiles() override { std::filesystem::remove_all(directory); }

  void write(const std::string& name, const std::string& bytes) const {
    std::filesystem::remove(directory / name);  // Some file systems sync a truncated file.
    std::ofstream(directory / name, std::ios::binary) << bytes;
  }

  [[nodiscard]] Config load(const std::string& yaml,
                            const std::vector<std::string>& overrides = {}) const {
    write("study.yaml", yaml);
    return load_config(directory / "study.yaml", overrides);
  }

  /// The message of the refusal.
  [[nodiscard]] std::string refusal(const std::string& yaml,
                                    const std::vector<std::string>& overrides = {}) const {
    try {
      static_cast<void>(load(yaml, overrides));
    } catch (const InputError& error) {
      return error.what();
    }
    return "accepted";
  }

  const std::filesystem::path directory =
      std::filesystem::temp_directory_path() / ("eglass config " + std::to_string(getpid()));
};

inline testing::AssertionResult mentions(const std::string& text, const std::string& part) {
  if (text.find(part) != std::string::npos) return testing::AssertionSuccess();
  return testing::AssertionFailure() << '"' << text << "\" lacks \"" << part << '"';
}

/// Seeded choices that are the same with every standard library.
class Dice {
 public:
  explicit Dice(std::uint64_t seed) : engine_(seed) {}
  std::size_t below(std::size_t count) { return engine_() % count; }
  bool coin() { return below(2) == 1; }
  double uniform() { return static_cast<double>(engine_() >> 11) * 0x1p-53; }
  std::string pick(const std::vector<std::string>& options) {
    return options[below(options.size())];
  }

  /// Deletes, repeats or inserts a few characters.
  std::string damage(std::string text, const std::vector<std::string>& insertions) {
    for (std::size_t edits = 1 + below(3); edits > 0 && !text.empty(); --edits) {
      const std::size_t at = below(text.size());
      const std::size_t kind = below(4);
      if (kind == 0) {
        text.erase(at, 1 + below(6));
      } else if (kind == 1) {
        const std::size_t from = below(text.size());
        text.insert(at, text.substr(from, below(30)));
      } else {
        text.insert(at, pick(insertions));
      }
    }
    return text;
  }

 private:
  std::mt19937_64 engine_;
};

/// ASCII text as Windows saves it.
inline std::string utf16(const std::string& text, bool big_endian, bool with_mark) {
  std::string bytes = !with_mark ? "" : big_endian ? "\xfe\xff" : "\xff\xfe";
  for (const char c : text) bytes += big_endian ? std::string{'\0', c} : std::string{c, '\0'};
  return bytes;
}

inline bool same_study(const Study& a, const Study& b) {
  return a.seed == b.seed && a.points == b.points && a.samples == b.samples &&
         a.starts == b.starts && a.replicas == b.replicas && a.dos == b.dos &&
         a.engine == b.engine && a.algorithm == b.algorithm;
}

}  // namespace eglass::test
