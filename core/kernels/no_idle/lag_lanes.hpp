#pragma once

#include <cstdint>
#include <tuple>

#include "flowlab/model/sequence.hpp"

/// The no-idle makespan, with each pair of neighbouring machines in a lane: the pairs do not bear
/// on each other. Pair k is machines k - 1 and k, for k from 0 to m; machines -1 and m have no
/// work.
///
/// A prefix's head is how long after the first machine of the pair the second ends it. A suffix's
/// tail is how long after the first the second can start it. Together they lag by the larger of the
/// two, and the makespan is the sum over the pairs.
namespace flowlab::no_idle {

template <class Time>
struct PairTimes {
  /// Rows fill whole vectors of any instruction set.
  std::size_t stride;
  int pairs;
  /// [job][the pair's first machine or its second][pair], and aligned.
  const Time* times;
};

/// Sets the makespan with the block in each of the order's slots, and returns the earliest best.
/// `scratch`, which is aligned, has room for order.size() + 1 vectors, and `makespans` for as many
/// numbers.
template <class Time>
using LagKernel = int (*)(const PairTimes<Time>&, SequenceView order, SequenceView block,
                          Time* scratch, std::uint32_t* makespans);

/// For the instruction set in use.
std::tuple<LagKernel<std::uint16_t>, LagKernel<std::uint32_t>> lag_lanes();

}  // namespace flowlab::no_idle
