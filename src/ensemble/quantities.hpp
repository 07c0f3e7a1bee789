#pragma once

#include <optional>
#include <string>
#include <string_view>

namespace eglass::ensemble {

/// Seconds in "90s", "1.5h", "1h30m" or "2d", or in SLURM's forms M:S, H:M:S, D-H, D-H:M, D-H:M:S.
/// A bare number is refused, because SLURM would read it as minutes and most tools as seconds.
std::optional<double> parse_duration(std::string_view text);

/// Such as "0.4 s", "12 min 5 s" or "3 d 4 h".
std::string format_duration(double seconds);

/// Such as "1.2 GB".
std::string format_bytes(double bytes);

}  // namespace eglass::ensemble
