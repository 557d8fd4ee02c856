#pragma once

#include "flowlab/kernels/no_wait/arc_costs.hpp"
#include "flowlab/solvers/pace.hpp"

namespace flowlab::no_wait {

/// Carpaneto and Toth's branch and bound on the subtours of an assignment, for a tour problem
/// (see tours.hpp) whose search already has an order. It searches depth first under a rising
/// limit, so it needs little memory and its bound rises as it goes. It gives up after
/// `most_work`, or when it would need more than `bytes`.
void branch_on_subtours(Pace& pace, const ArcCosts& arcs, double most_work, double bytes);

}  // namespace flowlab::no_wait
