#pragma once

#include "flowlab/search/search.hpp"

namespace flowlab {

/// Chung and Tong's tree search. It tries to beat the search's best order, which must exist, and
/// proves the optimum or a bound. Reads the parameters dominance and bound.
void branch_and_bound(Search& search);

}  // namespace flowlab
