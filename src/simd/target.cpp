#include "simd/target.hpp"

#include <hwy/highway.h>
#include <strings.h>

#include <cstdint>
#include <cstdlib>
#include <mutex>

#include "eglass/error.hpp"

namespace eglass::simd {
namespace {

const std::vector<std::int64_t>& available() {
  static const std::vector<std::int64_t> found = hwy::SupportedAndGeneratedTargets();
  return found;
}

}  // namespace

std::vector<std::string> targets() {
  std::vector<std::string> names;
  for (const std::int64_t target : available()) names.emplace_back(hwy::TargetName(target));
  return names;
}

std::string current_target() {
  return hwy::TargetName(hwy::SupportedAndGeneratedTargets().front());
}

void use_target(const std::string& name) {
  std::string known;
  for (const std::int64_t target : available()) {
    if (strcasecmp(name.c_str(), hwy::TargetName(target)) == 0) {
      hwy::SetSupportedTargetsForTest(target);
      return;
    }
    known += std::string(" ") + hwy::TargetName(target);
  }
  throw InputError("EGLASS_SIMD is '" + name + "', but this processor offers only" + known);
}

void apply_environment() {
  static std::once_flag once;
  std::call_once(once, [] {
    const char* name = std::getenv("EGLASS_SIMD");
    if (name != nullptr && *name != '\0') use_target(name);
  });
}

}  // namespace eglass::simd
