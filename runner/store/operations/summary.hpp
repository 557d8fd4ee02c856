#pragma once

#include <string>

#include "runner/store/model/results.hpp"

namespace flowlab {

/// Such as "3f2a... (ig on ta001, replicate 2)".
std::string run_title(const Results& results, const Record& run);

/// The design's first few failures, a line each; empty if there are none.
std::string failure_lines(const Results& results);

}  // namespace flowlab
