#pragma once

#include "flowlab/solvers/pace.hpp"

namespace flowlab::front {

/// An iterated greedy from the best order, until the run ends or this much work is spent. It
/// changes one stretch of the order at a time, and tries again only the jobs near each change.
void walk_greedily(Search& search, Pace& pace, double nanoseconds);

}  // namespace flowlab::front
