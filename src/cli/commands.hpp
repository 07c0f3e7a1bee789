#pragma once

#include <vector>

#include "cli/command.hpp"

namespace eglass::cli {

// Each is defined in the file of its name.
Command run_command();
Command check_command();
Command status_command();
Command sites_command();
Command summary_command();

/// In the order of `eglass --help`.
inline std::vector<Command> all_commands() {
  return {
      // One line a command.
      run_command(), check_command(), status_command(), summary_command(), sites_command(),
  };
}

}  // namespace eglass::cli
