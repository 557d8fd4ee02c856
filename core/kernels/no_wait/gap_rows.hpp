#pragma once

#include "flowlab/kernels/no_wait/arc_costs.hpp"

namespace flowlab {

/// The vector part of ArcCosts::costs_from, for separable costs past position 0; lanes are next
/// jobs. Returns how many leading jobs it covered.
int weighted_gap_row(const ArcCosts& arcs, const double* tails_by_machine, Job previous,
                     int position, double* costs);

}  // namespace flowlab
