#pragma once

#include <functional>
#include <string>
#include <vector>

namespace flowlab {

namespace exit_status {
inline constexpr int done = 0;
/// Some runs failed, or a check found a mismatch.
inline constexpr int failed = 1;
/// Nothing was changed.
inline constexpr int bad_input = 2;
/// Run again to resume.
inline constexpr int stopped_early = 75;
}  // namespace exit_status

}  // namespace flowlab
