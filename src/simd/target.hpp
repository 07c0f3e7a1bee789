#pragma once

#include <string>
#include <vector>

namespace eglass::simd {

/// The instruction sets that this binary has and this processor runs, best first.
std::vector<std::string> targets();

/// The one that the kernels use.
std::string current_target();

/// Makes the kernels use one of targets(). Throws InputError for any other name.
void use_target(const std::string& name);

/// Applies EGLASS_SIMD from the environment, the first time only.
void apply_environment();

}  // namespace eglass::simd
