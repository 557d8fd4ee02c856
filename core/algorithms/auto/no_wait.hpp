#pragma once

#include "flowlab/search/search.hpp"

namespace flowlab {

/// The strongest method for any no-wait model. Needs a budget, takes a starting order, always
/// proves a bound, and stops once it has a proof.
void solve_no_wait(Search& search);

}  // namespace flowlab
