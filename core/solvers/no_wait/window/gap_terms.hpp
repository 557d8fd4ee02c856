#pragma once

#include "flowlab/kernels/no_wait/arc_costs.hpp"
#include "flowlab/solvers/no_wait/window/rows.hpp"

namespace flowlab::no_wait {

/// How many of a job's sublots have a setup, the first counted in any case.
int sublots_with_setups(const Instance& instance);

/// The times of `jobs`, side by side.
WindowTimes gather_times(const Instance& instance, SequenceView jobs);

/// Sets `terms` for a position of the whole order, which is not 0.
void set_gap_terms(const ArcCosts& arcs, const WindowTimes& times, int position, GapTerms& terms);

/// Whether the curves give two positions, neither of them 0, the same gaps.
bool same_gaps(const ArcCosts& arcs, int position, int other);

}  // namespace flowlab::no_wait
