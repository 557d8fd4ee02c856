#pragma once

#include "flowlab/kernels/evaluator.hpp"
#include "flowlab/kernels/permutation/shop_times.hpp"

namespace flowlab::permutation {

/// Kernels for one order with whole times, whose lanes are machines; not for no-wait. All are null
/// for doubles, where their regrouped sums would round differently, and where there are no vectors.
template <class Time>
struct MachineLanes {
  /// Row i of `heads` is the head after i jobs. Computes the rows after row `known`.
  void (*extend_heads)(const ShopTimes<Time>&, SequenceView order, int known, Time* heads);
  /// Row i of `tails` is the tail of the last i jobs. Computes the rows after row `known`.
  void (*extend_tails)(const ShopTimes<Time>&, SequenceView order, int known, Time* tails);
  /// The makespan with `job` in each of the order's slots.
  void (*score_slots)(const ShopTimes<Time>&, SequenceView order, Job job, const Time* heads,
                      const Time* tails, Time* makespans);
};

/// For the instruction set in use.
ByTime<MachineLanes> machine_lanes();

}  // namespace flowlab::permutation
