#pragma once

#include "flowlab/solvers/pace.hpp"

namespace flowlab::front {

/// The bound on all orders.
double root_bound(const Instance& instance);

/// Branch and bound on the next job, depth first. It proves the best order optimal, unless the run
/// ends or this much work is spent before.
void search_tree(Search& search, Pace& pace, double nanoseconds);

}  // namespace flowlab::front
