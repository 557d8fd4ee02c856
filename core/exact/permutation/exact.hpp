#pragma once

#include "flowlab/search/search.hpp"

namespace flowlab {

/// Proves an optimum of any permutation model. Out of budget, it leaves its best order and a valid
/// bound.
void solve_permutation_exactly(Search& search);

}  // namespace flowlab
