#pragma once

#include "flowlab/algorithms/greedy/components.hpp"

namespace flowlab {

/// Ruiz and Stützle's iterated greedy, from NEH or the user's order: removes `k` jobs, reinserts
/// them, improves the order, and accepts it at a constant temperature.
void iterate_greedily(Search& search, Evaluator& evaluator, int k, double temperature,
                      const LocalSearch& improve);

}  // namespace flowlab
