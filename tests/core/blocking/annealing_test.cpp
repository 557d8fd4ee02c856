#include "flowlab/solvers/blocking/annealing.hpp"

#include <gtest/gtest.h>

#include <algorithm>
#include <cmath>

#include "flowlab/algorithms/moves/insertion.hpp"
#include "flowlab/instances/builtin.hpp"
#include "flowlab/solvers/blocking/estimates.hpp"
#include "tests/support/kernel_checks.hpp"
#include "tests/support/models.hpp"

namespace flowlab::test {
namespace {

Instance random_blocking_shop(Random& random, int jobs) {
  Instance instance =
      uniform_instance(random, jobs, random.between(1, 8), random.chance(0.5) ? 0 : 99);
  instance.problem.shop = Shop::blocking;
  if (!instance.setups.empty() && random.chance(0.4))
    instance.problem.setup_learning = Curve::parse("power:rate=0.9");
  if (random.chance(0.4))
    instance.problem.learning =
        Curve::parse(random.chance(0.5) ? "power:rate=0.8" : "learn-forget");
  const double unit = random.chance(0.3) ? std::pow(10, 12 * random.unit() - 6) : 1;
  for (double& time : instance.processing) time *= random.chance(0.05) ? 0 : unit;
  return instance;
}

TEST(BlockingLine, AgreesWithTheReferenceAfterEveryMove) {
  for (int seed = 0; seed < 100; ++seed) {
    Random random(seed);
    const int jobs = random.between(2, 40);
    const Instance instance = random_blocking_shop(random, jobs);
    const auto setups = blocking::setups_by_pair(instance);
    blocking::Line line(instance, setups);
    const auto make = [&](const blocking::Splice& move) {
      const double expected = line.makespan() + line.rise(move);
      line.apply(move);
      const double makespan = evaluate(instance, line.order()).objective;
      EXPECT_NEAR(expected, makespan, 1e-9 * makespan) << seed;
      EXPECT_NEAR(line.makespan(), makespan, 1e-9 * makespan) << seed;
    };
    for (int turn = 0; turn < 60; ++turn) {
      if (turn % 30 == 0) line.load(random_sequence(jobs, random));
      const int first = random.below(jobs - 1);
      const int middle = random.between(first + 1, jobs - 1);
      const int end = random.between(middle + 1, jobs);
      make({first, {{middle, end}, {first, middle}}});
      make({first, {{middle, middle + 1}, {first + 1, middle}, {first, first + 1}}});
    }
  }
}

void expect_right_estimates(int longest_setup) {
  Random random(1);
  Instance instance = uniform_instance(random, 90, 3, longest_setup);
  instance.problem.shop = Shop::blocking;
  const auto setups = blocking::setups_by_pair(instance);
  const blocking::LaneTimes times(instance, setups);
  blocking::Line line(instance, setups);
  blocking::Estimates estimates(times, line);
  line.load(random_sequence(90, random));
  estimates.follow_line();
  for (int gap = 50; gap < 90; ++gap) {
    const int first = random.below(10);
    const int end = first + 1 + gap % blocking::Estimates::longest_piece;
    const blocking::Splice move{first, {{end, gap}, {first, end}}};
    const blocking::Splice exchange{first, {{30, gap}, {first, 30}}};
    const blocking::Splice swap{first, {{gap, gap + 1}, {first + 1, gap}, {first, first + 1}}};
    for (const int margin : {-1, 1}) {
      const auto gaps = estimates.insertions({first, end}, line.rise(move) + margin);
      EXPECT_EQ(std::ranges::count(gaps, line.before(gap)), margin > 0 ? 1 : 0) << gap;
      const auto returns =
          estimates.returns(line.before(first), line.before(30), line.rise(exchange) + margin);
      EXPECT_EQ(std::ranges::count(returns, line.before(gap)), margin > 0 ? 1 : 0) << gap;
      if (longest_setup > 0) continue;
      const auto others = estimates.swaps(line.after(first), line.rise(swap) + margin);
      EXPECT_EQ(std::ranges::count(others, line.after(gap)), margin > 0 ? 1 : 0) << gap;
    }
    line.apply(move);
    estimates.follow_line();
  }
}

TEST(BlockingEstimates, AreRightForJobsThatMoveFar) {
  expect_right_estimates(0);
  expect_right_estimates(99);
}

void anneal_from_identity(Search& search) {
  const Sequence order = identity_sequence(search.jobs());
  search.offer(order, search.evaluator().objective(order));
  blocking::anneal_order(search);
}

TEST(BlockingAnnealing, RunsAlikeOnAnyThreadsAndInstructionSet) {
  const Algorithm annealing{.run = anneal_from_identity};
  for (int seed = 0; seed < 8; ++seed) {
    Random random(seed);
    const Instance instance = random_blocking_shop(random, seed == 0 ? 40 : random.between(3, 12));
    const Sequence expected =
        solve(instance, annealing, {.budget = iterations(20), .threads = 2}).order;
    on_every_instruction_set([&](const std::string& name) {
      EXPECT_EQ(solve(instance, annealing, {.budget = iterations(20)}).order, expected)
          << name << " on " << describe(instance);
    });
  }
}

TEST(BlockingAnnealing, BringsAutoNearTheBestKnownMakespan) {
  Instance instance = builtin_instance("ta062");
  instance.problem.shop = Shop::blocking;
  const Solution solution = run(instance, "auto", iterations(1000));
  EXPECT_LT(solution.score.objective, 1.006 * 5885);
  EXPECT_EQ(solution.iterations, 1000);
}

TEST(BlockingAnnealing, GoesOnFromTheBeamsOnManyJobs) {
  Instance instance = builtin_instance("ta092");
  instance.problem.shop = Shop::blocking;
  const Algorithm annealing{.run = [](Search& search) {
    ASSERT_TRUE(blocking::suits_annealing(search));
    anneal_from_identity(search);
  }};
  const Budget budget = iterations(4000);
  const Solution both = run(instance, "auto", budget);
  EXPECT_LT(both.score.objective, solve(instance, annealing, {.budget = budget}).score.objective);
  EXPECT_EQ(both.iterations, 4000);
  EXPECT_EQ(run(instance, "auto", budget, {}, 1, 2).order, both.order);
}

}  // namespace
}  // namespace flowlab::test
