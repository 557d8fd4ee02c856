#pragma once

#include "flowlab/kernels/no_wait/arc_costs.hpp"
#include "flowlab/solvers/no_wait/tuning.hpp"

/// How long to improve the multipliers, and what that costs.
namespace flowlab::no_wait {

inline constexpr int pool_successors = 16;
inline constexpr int cores_per_round = 2;

/// From the first multipliers.
Ascent first_ascent(int rounds);

/// About what an ascent costs in a window of this size.
double ascent_work(const ArcCosts& arcs, int size, const Ascent& ascent);

/// About what certifying the whole instance's bound costs.
double certifying_work(const ArcCosts& arcs);

/// About the memory of a relaxation of the whole instance.
double relaxation_bytes(const Instance& instance);

/// How many rounds of a first ascent on the whole instance suit a run with this much work left;
/// 0 if not even one does, or if memory would not allow it.
int affordable_rounds(const ArcCosts& arcs, double work);

}  // namespace flowlab::no_wait
