#pragma once

#include <span>

#include "flowlab/kernels/permutation/shop_times.hpp"

namespace flowlab::permutation {

/// The wide kernel: each lane takes another job out of the order and scores its makespan in every
/// slot. For shops without setups, which each lane would have to gather; see BlockLanes.
template <class Time>
struct JobLanes {
  int lanes;
  /// Lane l moves the job at `positions[l]`. `makespans` is [gap][lane], where gap g is before
  /// order[g], so two of the order.size() + 1 gaps are the job's own slot. `lowest` is by lane.
  /// `scratch` holds order.size() + 4 vectors per machine. All three are aligned.
  void (*scan)(const ShopTimes<Time>&, SequenceView order, std::span<const int> positions,
               Time* scratch, Time* makespans, Time* lowest);
};

/// For the instruction set in use.
ByTime<JobLanes> job_lanes();

}  // namespace flowlab::permutation
