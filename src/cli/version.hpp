#pragma once

namespace eglass::cli {

const char* program_version();
/// Abbreviated, with "-dirty" after uncommitted changes; "unknown" outside a git checkout.
const char* program_commit();

}  // namespace eglass::cli
