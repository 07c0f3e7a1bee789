#pragma once

#include <vector>

#include "cli/command.hpp"

namespace eglass::cli {

// Each is defined in the file of its name.
Command sites_command();

/// In the order of `eglass --help`.
inline std::vector<Command> all_commands() {
  return {
      // One line a command.
      sites_command(),
  };
}

}  // namespace eglass::cli
