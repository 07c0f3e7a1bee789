#pragma once

#include <stdexcept>

namespace eglass {

/// The user asked for something invalid. The program reports it and exits with status 2.
class InputError : public std::runtime_error {
 public:
  using std::runtime_error::runtime_error;
};

}  // namespace eglass
