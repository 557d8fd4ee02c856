#include <gtest/gtest.h>

#include <algorithm>
#include <cmath>

#include "flowlab/algorithms/greedy/acceptance.hpp"
#include "flowlab/algorithms/greedy/components.hpp"
#include "flowlab/algorithms/moves/descent.hpp"
#include "tests/support/models.hpp"

namespace flowlab::test {
namespace {

Instance paper_model(int jobs, int machines) {
  Random random(7);
  Instance instance = uniform_instance(random, jobs, machines, 49);
  instance.problem = {Shop::no_wait, Objective::flowtime, Curve::parse("learn-forget")};
  return instance;
}

/// By the reference evaluator.
Candidate cheapest_slot(const Instance& instance, const Sequence& order, const Sequence& block) {
  Candidate best{{}, INFINITY};
  for (std::size_t slot = 0; slot <= order.size(); ++slot) {
    Sequence tried = order;
    tried.insert(tried.begin() + slot, block.begin(), block.end());
    const double objective = evaluate(instance, tried).objective;
    if (improves(objective, best.objective)) best = {tried, objective};
  }
  return best;
}

bool a_block_move_improves(const Instance& instance, const Candidate& candidate, int width) {
  for (int from = 0; from + width <= instance.jobs; ++from) {
    Sequence rest = candidate.order;
    const Sequence block(rest.begin() + from, rest.begin() + from + width);
    rest.erase(rest.begin() + from, rest.begin() + from + width);
    if (improves(cheapest_slot(instance, rest, block).objective, candidate.objective)) return true;
  }
  return false;
}

}  // namespace

class IteratedGreedy : public testing::Test {
 protected:
  Candidate random_candidate() {
    const Sequence order = random_sequence(instance.jobs, search.random());
    return {order, evaluate(instance, order).objective};
  }

  const Instance instance = paper_model(16, 4);
  const SolveOptions options{};
  Search search{instance, options, iterations(1)};
};

TEST_F(IteratedGreedy, TheFullDescentEndsWhereNoBlockOfAnySizeImproves) {
  Candidate candidate = random_candidate();
  ASSERT_TRUE(a_block_move_improves(instance, candidate, 4));
  block_descent(search, search.evaluator(), candidate, 3, BlockScan::full);
  EXPECT_TRUE(agree(candidate.objective, evaluate(instance, candidate.order).objective));
  for (const int width : {2, 3, 4}) EXPECT_FALSE(a_block_move_improves(instance, candidate, width));
}

TEST_F(IteratedGreedy, TheSampledDescentTriesOneBlockOfEachSizeAtALocalOptimum) {
  Candidate candidate = random_candidate();
  block_descent(search, search.evaluator(), candidate, 3, BlockScan::full);
  const auto before = search.evaluator().evaluations();
  block_descent(search, search.evaluator(), candidate, 3, BlockScan::sample);
  EXPECT_EQ(search.evaluator().evaluations() - before, 15U + 14U + 13U);
}

TEST_F(IteratedGreedy, TheInsertionDescentEndsWhereNoSingleMoveImproves) {
  Candidate candidate = random_candidate();
  EXPECT_TRUE(insertion_descent(search, search.evaluator(), candidate));
  EXPECT_FALSE(a_block_move_improves(instance, candidate, 1));
}

TEST_F(IteratedGreedy, TheModifiedRebuildInsertsTheCheapestJobFirst) {
  Candidate partial = random_candidate();
  Sequence removed = remove_random(partial, 5, search.random());
  Sequence expected = partial.order;
  insert_cheapest_first(search, search.evaluator(), partial, removed);
  while (!removed.empty()) {
    const auto job = std::ranges::min_element(
        removed, {}, [&](Job one) { return cheapest_slot(instance, expected, {one}).objective; });
    expected = cheapest_slot(instance, expected, {*job}).order;
    removed.erase(job);
  }
  EXPECT_EQ(partial.order, expected);
}

TEST_F(IteratedGreedy, TheConstructionKeepsTheBestOfOneOrderPerFirstJob) {
  std::vector<double> built;
  const Candidate best = initial_sequence_construction(
      search, search.evaluator(), [&](Candidate& one) { built.push_back(one.objective); });
  ASSERT_EQ(std::ssize(built), instance.jobs);
  EXPECT_TRUE(agree(best.objective, std::ranges::min(built)));
  EXPECT_LT(best.objective, std::ranges::max(built));
}

TEST_F(IteratedGreedy, AWorseOrderIsAcceptedWithTheAnnealingProbability) {
  Instance even = instance;
  std::ranges::fill(even.processing, 40);
  const ConstantTemperature acceptance(even, 0.5);  // 0.5 x 40 / 10 = 2
  int accepted = 0;
  for (int i = 0; i < 20000; ++i) accepted += acceptance.accepts(102, 100, search.random()) ? 1 : 0;
  EXPECT_NEAR(accepted / 20000.0, std::exp(-1), 0.01);
  EXPECT_FALSE(ConstantTemperature(even, 0).accepts(100.001, 100, search.random()));
}

TEST(IteratedGreedyRuns, TemperatureActsUnlessTheResultFacesItsOwnStart) {
  const Instance instance = paper_model(40, 5);
  const auto path = [&](const char* rebuild, const char* temperature) {
    const Solution solution =
        run(instance, "ig", iterations(300), {{"rebuild", rebuild}, {"temperature", temperature}});
    return std::pair(solution.order, solution.evaluations);
  };
  EXPECT_EQ(path("mdr1", "0"), path("mdr1", "50"));
  for (const char* rebuild : {"mdr0", "mdr2", "dr"}) {
    EXPECT_NE(path(rebuild, "0"), path(rebuild, "50")) << rebuild;
  }
}

TEST(IteratedGreedyRuns, AccelerationChangesNoDecision) {
  const Instance instance = paper_model(45, 4);
  EXPECT_EQ(run(instance, "ig-rs", iterations(5)).order,
            run(instance, "ig-rs", iterations(5), {{"accelerate", "false"}}).order);
  const Settings fast = {{"local_search", "rs"}, {"init", "random"}};
  Settings slow = fast;
  slow["accelerate"] = "false";
  EXPECT_EQ(run(instance, "ig", iterations(5), fast).order,
            run(instance, "ig", iterations(5), slow).order);
}

TEST(IteratedGreedyRuns, IgxEndsWhereNeitherAnInsertionNorASwapImproves) {
  const Instance instance = paper_model(25, 4);
  Solution solution = run(instance, "igx", iterations(0));
  EXPECT_FALSE(a_block_move_improves(instance, {solution.order, solution.score.objective}, 1));
  for (int i = 0; i < instance.jobs; ++i) {
    for (int j = 0; j < i; ++j) {
      Sequence swapped = solution.order;
      std::swap(swapped[i], swapped[j]);
      EXPECT_FALSE(improves(evaluate(instance, swapped).objective, solution.score.objective));
    }
  }
}

TEST(IteratedGreedyRuns, EveryMixOfComponentsRunsOnEveryModel) {
  Random random(3);
  const auto one_of = [&](const std::vector<std::string>& levels) {
    return levels[random.below(static_cast<int>(levels.size()))];
  };
  for (int trial = 0; trial < 300; ++trial) {
    const int jobs = random.between(1, 9);
    const Instance instance = random_model(random, jobs, random.between(1, 4));
    const Settings settings = {{"k", one_of({"1", "4", "20"})},
                               {"init", one_of({"isc", "neh", "random"})},
                               {"local_search", one_of({"vnd", "rs", "none"})},
                               {"scan", one_of({"sample", "full"})},
                               {"rebuild", one_of({"mdr0", "mdr1", "mdr2", "dr"})},
                               {"continue_from", one_of({"accepted", "best"})}};
    const Solution solution = run(instance, "ig", iterations(6), settings, trial);
    EXPECT_LE(solution.score.objective, solution.initial) << describe(instance);
    EXPECT_EQ(solution.iterations, 6U);
  }
}

}  // namespace flowlab::test
