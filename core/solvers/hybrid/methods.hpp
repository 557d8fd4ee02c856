#pragma once

#include "flowlab/model/job_cost.hpp"
#include "flowlab/solvers/parallel/rounds.hpp"

namespace flowlab::hybrid {

/// Anneals the first stage's order, from `start`, and decodes a batch of neighbours for each move.
/// Where the makespan is the same backwards, half of the walkers decode from the last stage.
/// Returns each walker's best solution.
std::vector<Sequence> walk_by_orders(Search& search, const Sequence& start,
                                     parallel::Stretch stretch);

/// Anneals the machines' own orders, and so reaches solutions that no order is decoded to. Each
/// start has a walker.
void walk_by_machines(Search& search, const std::vector<Sequence>& starts,
                      parallel::Stretch stretch);

/// Tries all orders of all machines, stage by stage. True if it has ended.
bool search_stages(Search& search, parallel::Allowance& allowance);

/// Whether a job's times are the same on each machine, in each position and after each job.
inline bool has_fixed_times(const Instance& instance) {
  return instance.setups.empty() && instance.problem.learning.is_none();
}

/// Whether a small change of the order tends to change the objective much.
inline bool is_rough(const Instance& instance) {
  return !has_fixed_times(instance) || !is_maximum(instance.problem.objective);
}

}  // namespace flowlab::hybrid
