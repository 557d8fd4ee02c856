#pragma once

#include <map>
#include <string>
#include <vector>

#include "runner/store/model/results.hpp"

namespace flowlab {

/// One combination of the design's factors.
struct ArpdRow {
  /// Such as "ig k=4 time_factor=30".
  std::string variant;
  /// Averaged over replicates first, then over instances.
  double arpd = 0;
  std::map<int, double> arpd_by_jobs;
  double mean_cpu_seconds = 0;
  std::uint64_t runs = 0;
  /// Left out of the means.
  std::uint64_t failed = 0;
  /// The means are of RDI, in all rows, because some reference is 0 and RPD undefined there.
  bool is_rdi = false;
};

/// Best first, from the design's finished runs.
std::vector<ArpdRow> arpd_rows(const Results& results);

/// The best rows, in columns for a terminal. Empty if there are none.
std::string arpd_table(const std::vector<ArpdRow>& rows);

}  // namespace flowlab
