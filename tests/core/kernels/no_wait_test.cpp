#include <gtest/gtest.h>

#include "flowlab/algorithms/moves/insertion.hpp"
#include "flowlab/kernels/no_wait/delay_evaluator.hpp"
#include "flowlab/kernels/no_wait/evaluators.hpp"
#include "flowlab/kernels/no_wait/screened_evaluator.hpp"
#include "tests/support/kernel_checks.hpp"
#include "tests/support/models.hpp"

namespace flowlab::test {
namespace {

Instance separable_model(Random& random, int jobs, int machines) {
  while (true) {
    Instance instance = random_model(random, jobs, machines, false);
    instance.problem.shop = Shop::no_wait;
    if (ArcCosts(instance).separable()) return instance;
  }
}

}  // namespace

TEST(NoWaitKernels, TheScreenedScanMatchesTheReference) {
  for (int seed = 0; seed < 60; ++seed) {
    SCOPED_TRACE(seed);
    Random random(seed);
    const int jobs = random.between(1, seed % 6 == 0 ? 70 : 20);
    const Instance instance = separable_model(random, jobs, random.between(1, 10));
    std::vector<double> expected;
    on_every_instruction_set([&](const std::string& name) {
      ScreenedEvaluator evaluator{FastArcs(instance)};
      const auto answers = check_against_reference(instance, evaluator, random, 3);
      if (expected.empty()) expected = answers;
      EXPECT_EQ(answers, expected) << name;
    });
  }
}

// Long enough for windows to fill, drift out of range and be replaced.
TEST(NoWaitKernels, AnswersDoNotDependOnWhatWasAskedBefore) {
  for (int seed = 0; seed < 12; ++seed) {
    Random random(seed);
    const Instance instance = separable_model(random, random.between(130, 160), 5);
    const auto unused = make_no_wait_evaluator(instance);
    const auto used = unused->clone();
    const auto scalar = make_scalar_no_wait_evaluator(instance);
    Sequence order = random_sequence(instance.jobs, random);
    for (int step = 0; step < 150; ++step) {
      const int width = random.between(1, step % 10 == 0 ? 40 : 7);
      const auto first = order.begin() + random.below(instance.jobs - width);
      const Sequence block(first, first + width);
      order.erase(first, first + width);
      const Move move = used->best_insertion(order, block);
      const Move expected = scalar->best_insertion(order, block);
      ASSERT_EQ(move.position, expected.position) << seed << " " << describe(instance);
      ASSERT_TRUE(agree(move.objective, expected.objective));
      ASSERT_EQ(move.objective, unused->clone()->best_insertion(order, block).objective);
      order.insert(order.begin() + move.position, block.begin(), block.end());
    }
  }
}

// Too many jobs for a table of all gaps. Sublots and large setups have no vector kernel.
TEST(NoWaitKernels, RecentGapsGiveTheSameObjectivesAsFreshOnes) {
  for (int seed = 0; seed < 8; ++seed) {
    Random random(seed);
    Instance instance =
        uniform_instance(random, 240, random.between(15, 25), std::array{99, 0, 400, 99}[seed % 4]);
    instance.problem = {Shop::no_wait, seed < 4 ? Objective::flowtime : Objective::makespan};
    instance.problem.learning = instance.problem.setup_learning = Curve::parse("power:rate=0.8");
    if (seed % 4 == 3) instance.problem.sublots = 2;
    std::vector<Sequence> orders{random_sequence(instance.jobs, random)};
    while (orders.size() < 50) {
      Sequence order = orders.back();
      std::swap(order[random.below(instance.jobs)], order[random.below(instance.jobs)]);
      if (orders.size() % 17 == 0) random.shuffle(order);
      orders.push_back(order);
    }
    on_every_instruction_set([&](const std::string& name) {
      const auto evaluator = make_no_wait_evaluator(instance);
      std::vector<double> values(orders.size());
      evaluator->objectives(orders, values);
      for (std::size_t i = 0; i < orders.size(); ++i) {
        ASSERT_EQ(values[i], evaluator->objective(orders[i])) << name << " " << seed;
        ASSERT_TRUE(agree(values[i], evaluate(instance, orders[i]).objective));
      }
    });
  }
}

// With large setups, an insertion may bring the later jobs forward. With times of 0 and 1, many
// jobs end just when they are due.
TEST(NoWaitKernels, DelaysGiveExactlyWhatTheReferenceGives) {
  using enum Objective;
  constexpr std::array objectives{
      weighted_flowtime, tardiness,           weighted_tardiness,          max_tardiness,
      tardy_jobs,        earliness_tardiness, weighted_earliness_tardiness};
  for (int seed = 0; seed < 420; ++seed) {
    Random random(seed);
    const int jobs = random.between(1, seed % 10 == 0 ? 60 : 15);
    Instance instance =
        uniform_instance(random, jobs, random.between(1, 9), std::array{0, 20, 900}[seed % 3]);
    instance.problem.shop = Shop::no_wait;
    if (seed % 4 == 0) {
      for (double& time : instance.processing) time = random.below(2);
    }
    const int span = static_cast<int>(evaluate(instance, identity_sequence(jobs)).makespan);
    instance.problem.objective = objectives[seed % 7];
    for (Job job = 0; job < jobs; ++job) {
      instance.due_dates.push_back(random.between(-span / 8, span));
      instance.weights.push_back(random.below(10));
    }
    ASSERT_TRUE(suits_delay_evaluator(instance));
    on_every_instruction_set([&](const std::string& name) {
      const auto fast = make_delay_evaluator(instance)->clone();
      const auto plain = make_unaccelerated_evaluator(instance);
      EXPECT_EQ(check_against_reference(instance, *fast, Random(seed), 2),
                check_against_reference(instance, *plain, Random(seed), 2))
          << name << " on " << describe(instance);
    });
    for (std::vector<double>* numbers :
         {&instance.processing, &instance.due_dates, &instance.weights}) {
      numbers->back() += 0.5;
      EXPECT_FALSE(suits_delay_evaluator(instance));
      numbers->back() -= 0.5;
    }
  }
}

TEST(NoWaitKernels, TheScreenNeverOverestimatesAGap) {
  for (int seed = 0; seed < 200; ++seed) {
    Random random(seed);
    const Instance instance = separable_model(random, 24, random.between(1, 12));
    const ArcCosts arcs(instance);
    const GapScreen screen(arcs);
    std::vector<GapScreen::Word> estimates(GapScreen::tile);
    for (Job next = 1; next < instance.jobs; ++next) {
      screen.along(next - 1, next, 1, instance.jobs - 1, estimates.data());
      for (int r = 1; r < instance.jobs; ++r) {
        const double gap = arcs.gap(next - 1, next, r);
        ASSERT_LE((estimates[r - 1] - GapScreen::slack) * screen.unit, gap) << seed;
        if (!instance.setups.wide().empty()) continue;
        ASSERT_GE((estimates[r - 1] + 2 * GapScreen::slack) * screen.unit, gap) << seed;
      }
    }
  }
}

TEST(NoWaitKernels, ARowOfCostsEqualsItsArcs) {
  for (int seed = 0; seed < 100; ++seed) {
    Random random(seed);
    Instance instance = random_model(random, random.between(2, 20), random.between(1, 6));
    instance.problem.shop = Shop::no_wait;
    const ArcCosts arcs(instance);
    const int position = random.below(instance.jobs);
    on_every_instruction_set([&](const std::string& name) {
      std::vector<double> costs(instance.jobs);
      arcs.costs_from(0, position, costs);
      for (Job next = 1; next < instance.jobs; ++next) {
        ASSERT_EQ(costs[next], arcs.cost(0, next, position, instance.jobs)) << name << seed;
      }
    });
  }
}

}  // namespace flowlab::test
