#pragma once

#include <cstddef>
#include <string>
#include <vector>

#include "eglass/model.hpp"

namespace eglass::config {

/// A site table, and where its rows came from.
struct SiteFile {
  std::string source;
  SiteTable table;
  std::vector<std::size_t> lines;  ///< One per site.
  std::vector<std::string> warnings;
};

/// Reads the forms that people and their programs write, and refuses an ambiguous one.
SiteFile parse_site_file(const std::string& text, const std::string& source,
                         std::size_t dimensions);

/// Refuses, by line, a site outside the periodic box or on top of another.
void check_positions(const SiteFile& file, double size);

}  // namespace eglass::config
