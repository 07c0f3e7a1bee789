#pragma once

#include <cstddef>

/// What the readers accept. The limits on a sample are in eglass/model.hpp.
namespace eglass::limits {

inline constexpr std::size_t config_bytes = std::size_t{2} << 20;
inline constexpr std::size_t config_depth = 16;
inline constexpr std::size_t config_values = 200'000;  ///< With aliases expanded.
inline constexpr std::size_t site_file_bytes = std::size_t{256} << 20;
inline constexpr std::size_t site_file_line_bytes = 65'536;
inline constexpr std::size_t stage_name_bytes = 128;
inline constexpr std::size_t stages = 1000;
inline constexpr double points = 1e5;
inline constexpr double point_stages = 2e6;  ///< Points times stages: every rank holds them all.
inline constexpr double tasks = 1e8;
inline constexpr double stage_attempts = 1e18;  ///< Counters have 64 bits.
inline constexpr double task_bytes = 1e9;       ///< A task's records travel in one message.
inline constexpr double result_bytes = 4e12;

}  // namespace eglass::limits
