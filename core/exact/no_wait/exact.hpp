#pragma once

#include "flowlab/search/search.hpp"

namespace flowlab {

/// Proves an optimum of any no-wait model. Out of budget or memory, it leaves its best order and a
/// valid bound.
void solve_no_wait_exactly(Search& search);

}  // namespace flowlab
