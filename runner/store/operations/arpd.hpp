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
};

/// Best first, from the design's runs that have an RPD.
std::vector<ArpdRow> arpd_rows(const Results& results);

/// The best rows, in columns for a terminal. Empty if there are none.
std::string arpd_table(const std::vector<ArpdRow>& rows);

}  // namespace flowlab
