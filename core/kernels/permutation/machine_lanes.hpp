#pragma once

#include "flowlab/kernels/evaluator.hpp"
#include "flowlab/kernels/permutation/shop_times.hpp"

namespace flowlab::permutation {

/// Row i is the head after i jobs, or the tail of the last i. Those up to row `known` hold already.
template <class Time>
struct Rows {
  Time* all;
  int known;
};

/// Kernels for one order with whole times, whose lanes are machines; not for no-wait. All are null
/// for doubles, where their regrouped sums would round differently, and where there are no vectors.
template <class Time>
struct MachineLanes {
  /// Compute the rows that are not known.
  void (*extend_heads)(const ShopTimes<Time>&, SequenceView order, Rows<Time> heads);
  void (*extend_both)(const ShopTimes<Time>&, SequenceView order, Rows<Time> heads,
                      Rows<Time> tails);
  /// The makespan with `job` in each of the order's slots.
  void (*score_slots)(const ShopTimes<Time>&, SequenceView order, Job job, const Time* heads,
                      const Time* tails, Time* makespans);
};

/// For the instruction set in use.
ByTime<MachineLanes> machine_lanes();

}  // namespace flowlab::permutation
