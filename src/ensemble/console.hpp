#pragma once

#include <string>

/// Standard error. A failure to write there never ends a run.
namespace eglass::ensemble {

void tell(const std::string& line);
void warn(const std::string& line);

/// True if a person is watching, also through mpirun.
bool on_terminal();
/// Shows a line that the next output replaces.
void show_status(const std::string& line);

}  // namespace eglass::ensemble
