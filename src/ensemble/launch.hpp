#pragma once

#include <optional>

namespace eglass::ensemble {

/// The variable's value, if it is a whole number.
std::optional<long> environment_number(const char* name);

/// What the environment says of how this process was started.
struct Launch {
  bool offers_mpi = false;  ///< A launcher is ready to connect the copies.
  long copies = 1;          ///< As far as it tells.
};

Launch read_launch();

/// Refuses to go on as one of several copies that would each be rank 0 of 1: throws InputError.
[[noreturn]] void refuse_unconnected(const Launch& launch);

}  // namespace eglass::ensemble
