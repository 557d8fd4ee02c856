#pragma once

#include "flowlab/instances/layouts/lines.hpp"

namespace flowlab {

/// What a file says before its times.
struct StatedSizes {
  int jobs = 0;
  int machines = 0;
  std::size_t line = 0;
  /// How many numbers that line has: 1, 2, or 5 with Taillard's seed and bounds.
  std::size_t width = 0;
  /// Taillard's header, which means that rows are machines.
  bool is_taillard = false;
};

/// Reads a row for each job, a row for each machine, or a row of (machine, time) pairs for each
/// job.
Instance read_processing_rows(Lines& lines, const StatedSizes& sizes, const Source& source);

}  // namespace flowlab
