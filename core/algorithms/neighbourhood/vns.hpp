#pragma once

#include <functional>

#include "flowlab/algorithms/moves/insertion.hpp"

namespace flowlab {

/// Basic variable neighbourhood search from the user's order or a random one. Shakes by a swap,
/// then a shift, then a reversal, and goes back to the swap after each improvement.
void variable_neighbourhood_search(Search& search,
                                   const std::function<Candidate(const Candidate&)>& local_search);

}  // namespace flowlab
