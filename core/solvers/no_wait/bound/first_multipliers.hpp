#pragma once

#include "flowlab/solvers/no_wait/window/layers.hpp"
#include "flowlab/solvers/pace.hpp"

namespace flowlab::no_wait {

/// A guess from the duals of assigning each job a successor, near the middle position.
Multipliers first_multipliers(Pace& pace, Window& window);

}  // namespace flowlab::no_wait
