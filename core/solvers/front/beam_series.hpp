#pragma once

#include "flowlab/solvers/pace.hpp"

namespace flowlab::front {

/// Fits a guide with narrow beams and then runs wide ones, until `share` of the budget is gone.
/// Does nothing where beams do not help: in the no-idle shop, and for objectives that are no sums.
void run_beams(Search& search, Pace& pace, double share);

}  // namespace flowlab::front
