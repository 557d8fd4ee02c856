#pragma once

#include <vector>

#include "flowlab/exact/milp/linear_model.hpp"
#include "flowlab/search/search.hpp"

namespace flowlab {

/// What CBC says, within its own tolerances.
struct CbcOutcome {
  /// The best solution below the cutoff, or empty.
  std::vector<double> values;
  /// Whether it searched the whole tree.
  bool complete = false;
  /// No solution is lower. At most the cutoff.
  double bound = 0;
};

/// Looks for solutions below `cutoff`, silently, within the search's budget. An iteration is one
/// node. The tolerances suit objectives near cbc_objective_size, and not negative.
CbcOutcome solve_with_cbc(const LinearModel& model, double cutoff, Search& search);

inline constexpr double cbc_objective_size = 1e4;

}  // namespace flowlab
