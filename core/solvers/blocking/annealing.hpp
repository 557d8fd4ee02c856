#pragma once

#include "flowlab/search/search.hpp"

namespace flowlab::blocking {

/// Whether annealing covers the model, and is the best use of the run's budget.
bool suits_annealing(const Search& search);

/// The share of the budget that beams should have before it.
double beams_share(const Search& search);

/// Anneals the blocking makespan from the best order, for nearly all that is left of the budget.
void anneal_order(Search& search);

}  // namespace flowlab::blocking
