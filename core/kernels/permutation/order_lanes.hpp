#pragma once

#include <span>

#include "flowlab/kernels/permutation/shop_times.hpp"

namespace flowlab::permutation {

/// Kernels whose lanes are different orders. `heads` is [machine][lane] and aligned. Each job's
/// completion is added to its lane of `flowtimes`.
template <class Time>
struct OrderLanes {
  int lanes;
  /// Runs the positions from `from` up to `to` of the same order in every lane.
  void (*run_shared)(const ShopTimes<Time>&, SequenceView order, int from, int to, Time* heads,
                     double* flowtimes);
  /// Runs one order per lane, all of one length. `scratch` holds two vectors per machine.
  /// Null for whole times.
  void (*run_each)(const ShopTimes<Time>&, std::span<const Sequence> orders, Time* scratch,
                   Time* heads, double* flowtimes);
};

/// For the instruction set in use.
ByTime<OrderLanes> order_lanes();

}  // namespace flowlab::permutation
