#pragma once

#include <string>

#include "runner/store/model/results.hpp"

namespace flowlab {

/// The design's best runs that lie below this release's table of best-known values, a line each
/// under a heading; empty if there are none.
std::string record_lines(const Results& results);

}  // namespace flowlab
