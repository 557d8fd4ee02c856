#pragma once

#include <functional>

#include "flowlab/search/search.hpp"
#include "tests/support/models.hpp"

namespace flowlab::test {

/// random_model as a no-wait shop. Some also get twin jobs, families of jobs whose walks circle
/// in subtours, or setups so long that they forbid an arc.
Instance awkward_no_wait_model(Random& random, int jobs);

/// The makespan without learning, which is a travelling salesman problem.
void make_tour_problem(Instance& instance);

/// SDST-like times, and the flowtime with learning and forgetting.
Instance learn_forget_instance(Random& random, int jobs, int machines);

/// The optimum, by Held and Karp's dynamic program with no pruning.
double unpruned_optimum(const Instance& instance);

Solution run_method(const Instance& instance, const std::function<void(Search&)>& method,
                    const SolveOptions& options = {});

/// A time limit that strikes at the run's `question`-th look at the clock.
SolveOptions interrupted_at(int question);

/// The bound is at most the optimum, and `optimal` is claimed of nothing else.
void expect_honest(const Solution& solution, double optimum);

}  // namespace flowlab::test
