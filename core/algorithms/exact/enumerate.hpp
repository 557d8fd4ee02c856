#pragma once

#include "flowlab/search/search.hpp"

namespace flowlab {

/// Scores one order in each iteration. Having scored all, it has proved the best one optimal.
void enumerate_orders(Search& search);

}  // namespace flowlab
