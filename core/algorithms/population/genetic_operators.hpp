#pragma once

#include <span>
#include <vector>

#include "flowlab/model/sequence.hpp"
#include "flowlab/search/random.hpp"

namespace flowlab {

/// Two-point crossover: the child is `outer`, but for its jobs at the positions first..last, which
/// take the order that they have in `inner`.
void two_point_crossover(SequenceView outer, SequenceView inner, int first, int last,
                         Sequence& child);

/// Marks `count` survivors: the `elite` lowest objectives, then the winners of tournaments between
/// two of those not yet chosen.
std::vector<char> choose_survivors(std::span<const double> objectives, int count, int elite,
                                   Random& random);

}  // namespace flowlab
