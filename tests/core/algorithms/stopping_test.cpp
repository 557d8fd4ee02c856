// Runs that would last for hours must end on SolveOptions::stop. One that does not, hangs here.

#include <gtest/gtest.h>

#include <cmath>

#include "flowlab/algorithms/milp/formulation.hpp"
#include "flowlab/algorithms/registry.hpp"
#include "tests/support/models.hpp"

namespace flowlab::test {

TEST(EveryAlgorithm, EndsWhenToldToWhateverItsBudget) {
  for (int seed = 0; seed < 12; ++seed) {
    Random random(seed);
    const Instance instance = seed < 3   ? uniform_instance(random, 40, 20)
                              : seed < 9 ? random_model(random, 40, 6)
                                         : random_wide_model(random, 40, 6);
    const std::vector<Budget> budgets = {{}, iterations(1'000'000'000), seconds(1e6)};
    for (const Algorithm& algorithm : all_algorithms()) {
      SCOPED_TRACE(algorithm.name + " on " + describe(instance));
      const Parameters parameters(algorithm.parameters, {}, instance.shape());
      if (algorithm.refusal && algorithm.refusal(instance.shape(), parameters)) continue;
      // Before the run begins, or at its first order.
      std::atomic<bool> stop = seed % 2 == 0;
      const Solution solution =
          solve(instance, algorithm,
                {.parameters = parameters,
                 .budget = budgets[seed % 3],
                 .stop = &stop,
                 .on_progress = [&](double best, double) { stop = stop || std::isfinite(best); }});
      EXPECT_TRUE(is_permutation(solution.order, instance.jobs));
      EXPECT_LE(solution.iterations, 1U);
    }
  }
}

TEST(Milp, GivesUpItsModelAtAnyPoint) {
  Random random(1);
  Instance instance = uniform_instance(random, 6, 3);
  instance.problem.shop = Shop::no_wait;
  for (const bool arc_costs : {false, true}) {
    int questions = 0;
    int patience = -1;
    const Formulation formulation{.arc_costs = arc_costs,
                                  .give_up = [&] { return questions++ == patience; }};
    const int rows = static_cast<int>(formulate(instance, formulation).rows.size());
    const int all = questions;
    EXPECT_GE(all, rows);
    for (patience = 0; patience < all; ++patience) {
      questions = 0;
      EXPECT_TRUE(formulate(instance, formulation).rows.empty());
      EXPECT_EQ(questions, patience + 1);
    }
  }
}

}  // namespace flowlab::test
