#pragma once

#include "flowlab/solvers/no_wait/window/layers.hpp"
#include "flowlab/solvers/pace.hpp"

namespace flowlab::no_wait {

/// Labels every node over ALL arcs, which is what a bound needs, and keeps each node's best
/// `successors` arcs in `pool`. False if the budget ran out.
bool price_all_arcs(Pace& pace, Window& window, Precision precision, const Multipliers& multipliers,
                    int successors, Labels& to_go, Layers& pool);

/// About what price_all_arcs costs.
double pricing_work(const ArcCosts& arcs, int size, Precision precision, int successors);

}  // namespace flowlab::no_wait
