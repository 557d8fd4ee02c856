#pragma once

#include <string_view>

namespace flowlab {

/// The release in which `auto` or `exact` last changed its result for a seed. Runs of two revisions
/// are never pooled, so whoever changes such a result must set this to the coming release.
inline constexpr std::string_view solver_revision = "1.2.1";

inline bool has_revisions(std::string_view algorithm) {
  return algorithm == "auto" || algorithm == "exact";
}

}  // namespace flowlab
