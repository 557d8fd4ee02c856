#pragma once

#include "flowlab/search/search.hpp"
#include "flowlab/solvers/permutation/tuning.hpp"

namespace flowlab::permutation {

/// Gives each step to the method that is furthest behind its share. Work is counted in
/// estimated nanoseconds, never read from a clock.
void run_portfolio(Search& search, const Shares& shares);

}  // namespace flowlab::permutation
