#pragma once

#include "flowlab/search/search.hpp"

namespace flowlab {

/// Needs a budget, always proves a bound, and stops once it has a proof.
void solve_no_wait(Search& search);

/// Out of budget or memory, it leaves its best order and a valid bound.
void solve_no_wait_exactly(Search& search);

/// The same, with `bytes` of memory for its search.
void solve_no_wait_exactly_within(Search& search, double bytes);

}  // namespace flowlab
