#pragma once

#include <cstddef>
#include <filesystem>
#include <optional>
#include <string>
#include <string_view>
#include <vector>

namespace eglass::config {

/// Throws InputError("where: cause").
[[noreturn]] void refuse(std::string_view where, std::string_view cause);

/// The file as UTF-8 with \n line ends, whether it was saved as UTF-8, UTF-16 or UTF-32. Bytes of a
/// legacy code page pass through, since they do no harm in a comment.
std::string read_text(const std::filesystem::path& path, std::size_t max_bytes);

bool is_utf8(std::string_view text);
std::string_view trim(std::string_view text);
std::string lower_case(std::string_view text);
std::string replace_all(std::string text, std::string_view from, std::string_view to);
std::string join(const std::vector<std::string_view>& words, std::string_view separator = ", ");

/// The user's text for a message: quoted, on one line and of bounded length.
std::string excerpt(std::string_view text);

/// Also reads a leading +, the Unicode minus, Fortran's 1D3 and 1_000. NaN and infinity are
/// returned, for the caller to refuse by name.
std::optional<double> parse_number(std::string_view text);

/// The shortest text that reads back exactly, in a form that YAML 1.1 also takes for a number.
std::string format_number(double value);

/// The candidate that `word` most plausibly misspells.
std::optional<std::string_view> closest(std::string_view word,
                                        const std::vector<std::string_view>& candidates);

}  // namespace eglass::config
