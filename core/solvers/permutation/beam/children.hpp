#pragma once

#include "flowlab/solvers/permutation/beam/stage.hpp"

namespace flowlab::permutation {

/// A node of the beam, seen from the end that grows.
struct Parent {
  const float* own_end;
  const float* other_end;
  const float* remaining;
  /// Into each column's job from the one at this end, or null.
  const std::uint8_t* setups;
  /// One bit per job.
  const std::uint64_t* free;
  /// What the placed jobs add to every child's rank.
  double rank;
};

struct RankedJob {
  float rank;
  Job job;
};

/// Lists the children whose rank is at most `threshold` and whose bound is below `ceiling`, and
/// returns their number. Lanes are jobs, and each does the same arithmetic on any instruction set.
using ChildRanker = int (*)(const Stage&, const Parent&, float threshold, float ceiling,
                            float* scratch, RankedJob* children);

/// How many floats of scratch a ranker needs.
inline std::size_t ranker_scratch(int machines) {
  return (machines + BeamTables::lanes_at_most) * (4 + BeamTables::lanes_at_most);
}

/// For the model and the instruction set in use.
ChildRanker child_ranker(const BeamTables& tables);

}  // namespace flowlab::permutation
