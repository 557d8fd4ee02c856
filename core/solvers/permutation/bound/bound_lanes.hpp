#pragma once

#include "flowlab/kernels/permutation/shop_times.hpp"

namespace flowlab::permutation {

/// Rows of jobs are padded to this many entries: two vectors, which share their broadcasts.
inline constexpr int bound_lanes_at_most = 32;

/// The one-machine bound of every job as the next at one end, with jobs as lanes: the maximum over
/// the machines of the job's start there plus the remaining work and the opposite end. `work` is
/// [machine][job].
template <class Time>
using BoundLanes = void (*)(const Time* work, int machines, int padded_jobs, bool at_front,
                            const Time* own, const Time* remaining, const Time* opposite,
                            Time* bounds);

/// For the instruction set in use.
ByTime<BoundLanes> bound_lanes();

}  // namespace flowlab::permutation
