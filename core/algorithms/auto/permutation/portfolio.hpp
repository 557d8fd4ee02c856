#pragma once

#include "flowlab/search/search.hpp"

namespace flowlab::permutation {

/// How the work is divided; only the ratios matter.
struct Shares {
  double beams = 0;
  double walks = 0;
  /// The tree search for a rising lower bound, and the one for the optimum itself.
  double bound = 0;
  double proof = 0;
};

/// Gives each iteration to the method that is furthest behind its share. Work is counted in
/// estimated nanoseconds, never read from a clock.
void run_portfolio(Search& search, const Shares& shares);

}  // namespace flowlab::permutation
