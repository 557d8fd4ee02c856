#pragma once

#include "flowlab/exact/no_wait/layers.hpp"
#include "flowlab/exact/no_wait/pace.hpp"

namespace flowlab::no_wait {

/// A guess from the duals of assigning each job a successor, near the middle position.
Multipliers first_multipliers(Pace& pace, Window& window);

}  // namespace flowlab::no_wait
