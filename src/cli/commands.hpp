#pragma once

#include <vector>

#include "cli/command.hpp"

namespace eglass::cli {

// Each is defined in the file of its name.

/// In the order of `eglass --help`.
inline std::vector<Command> all_commands() {
  return {
      // One line a command.
  };
}

}  // namespace eglass::cli
