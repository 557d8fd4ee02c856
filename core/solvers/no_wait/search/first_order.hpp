#pragma once

#include "flowlab/kernels/no_wait/arc_costs.hpp"
#include "flowlab/search/search.hpp"

namespace flowlab::no_wait {

/// Offers the user's order, or else builds one, marks it as the initial one and proves a cheap
/// bound. Returns whether it has built the search's evaluator.
bool start_search(Search& search, const ArcCosts& arcs);

/// Whether there is still time to build the evaluator's tables, which cannot be interrupted.
bool affords_evaluator(Search& search);

}  // namespace flowlab::no_wait
