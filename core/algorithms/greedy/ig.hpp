#pragma once

#include "flowlab/search/search.hpp"

namespace flowlab {

/// Runs `ig` on the given evaluator, which lets the benchmark race it on plain scalar scans.
void run_iterated_greedy(Search& search, Evaluator& evaluator);

}  // namespace flowlab
