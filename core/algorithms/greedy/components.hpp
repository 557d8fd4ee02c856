#pragma once

#include "flowlab/algorithms/moves/insertion.hpp"

/// The parts of the iterated greedy of Li, Yang, Ruiz, Chen and Sui (2018).
namespace flowlab {

using LocalSearch = std::function<void(Candidate&)>;

/// Algorithm 4. Builds an order by insertion from each job of a seed order in turn, improves it,
/// and returns the best. Under a time limit it stops after m n ms, as in the paper; otherwise
/// after 10 m orders, which is about as much work.
Candidate initial_sequence_construction(Search& search, Evaluator& evaluator,
                                        const LocalSearch& improve);

enum class BlockScan { sample, full };

/// Algorithm 5. Neighbourhood l moves a block of l + 1 jobs to its best slot: one random block, or
/// the best of all blocks. An improvement goes back to l = 1.
void block_descent(Search& search, Evaluator& evaluator, Candidate& candidate, int depth,
                   BlockScan scan);

/// Algorithm 6. At each step, inserts whichever of the jobs has the best slot.
void insert_cheapest_first(Search& search, Evaluator& evaluator, Candidate& partial, Sequence jobs);

}  // namespace flowlab
