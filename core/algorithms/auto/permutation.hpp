#pragma once

#include "flowlab/search/search.hpp"

namespace flowlab {

/// The strongest method for any permutation model. Needs a budget, takes a starting order, proves
/// a bound, and stops once it has a proof.
void solve_permutation(Search& search);

}  // namespace flowlab
