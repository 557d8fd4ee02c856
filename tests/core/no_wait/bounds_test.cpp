#include <gtest/gtest.h>

#include "flowlab/algorithms/moves/insertion.hpp"
#include "flowlab/solvers/no_wait/beam/beam.hpp"
#include "flowlab/solvers/no_wait/bound/core_walks.hpp"
#include "flowlab/solvers/no_wait/bound/pricing.hpp"
#include "flowlab/solvers/no_wait/proof/prover.hpp"
#include "flowlab/solvers/no_wait/proof/subtours.hpp"
#include "tests/core/no_wait/support.hpp"

// These start from a random order, so that no heuristic hides a wrong bound behind the optimum.
namespace flowlab::test {
namespace {

using namespace no_wait;

void offer_random_order(Search& search) {
  const Sequence order = random_sequence(search.jobs(), search.random());
  search.offer(order, evaluate(search.instance(), order).objective);
  search.prove_bound(0);
}

/// Cuts from a walk that circles among three jobs, at arbitrary prices.
void add_arbitrary_cuts(Window& window, Random& random, double scale) {
  const Sequence jobs = random_sequence(window.size(), random);
  Sequence walk;
  for (int r = 0; r < window.size(); ++r) walk.push_back(jobs[r % 3]);
  window.cuts().separate({walk});
  std::vector<double> prices(window.cuts().size());
  for (double& price : prices) price = scale * random.unit();
  window.cuts().set_prices(prices);
}

}  // namespace

TEST(NoWaitBounds, AnyMultipliersAndCutPricesGiveValidEstimates) {
  int truncated = 0;
  int with_cuts = 0;
  for (int seed = 0; seed < 600; ++seed) {
    Random random(seed);
    const Instance instance = awkward_no_wait_model(random, random.between(3, 9));
    SCOPED_TRACE(std::to_string(seed) + " " + describe(instance));
    const double optimum = unpruned_optimum(instance);
    const double above = optimum * (1 + 1e-9) + 1e-9;
    const ArcCosts arcs(instance);
    Window window(arcs, identity_sequence(instance.jobs), 0, instance.jobs);
    const double scale = random.unit() * optimum / instance.jobs;
    Multipliers multipliers(instance.jobs);
    for (double& multiplier : multipliers) multiplier = scale * (random.unit() - 0.5);
    add_arbitrary_cuts(window, random, scale);
    with_cuts += window.cuts().size() > 0 ? 1 : 0;

    Pace unhurried(infinity);
    Labels to_go;
    Layers pool;
    ASSERT_TRUE(price_all_arcs(unhurried, window, Precision::exact, multipliers, 2, to_go, pool));
    EXPECT_LE(cheapest_start(window, multipliers, to_go).costs[0], above);

    const Guide guide{&multipliers, &to_go, Precision::exact};
    const BeamResult full = run_beam(unhurried, window, guide, above, 1000);
    ASSERT_FALSE(full.path.empty());
    EXPECT_EQ(full.lowest_dropped, infinity);
    EXPECT_TRUE(agree(window.objective(full.path), optimum));

    Pace hurried(seed % 3 == 0 ? 1e4 * random.unit() : infinity);
    const BeamResult narrow = run_beam(hurried, window, guide, 2 * above, random.between(1, 6));
    if (!narrow.path.empty() && window.objective(narrow.path) <= above) continue;
    ++truncated;
    EXPECT_LE(narrow.lowest_dropped, above);
  }
  EXPECT_GT(truncated, 100);
  EXPECT_GT(with_cuts, 80);
}

TEST(NoWaitBounds, LabelsFromBothEndsFindTheCheapestWalk) {
  for (int seed = 0; seed < 200; ++seed) {
    Random random(seed);
    Instance instance = uniform_instance(random, random.between(2, 14), 3, 50);
    instance.problem = {Shop::no_wait, Objective::flowtime};
    const ArcCosts arcs(instance);
    Window window(arcs, identity_sequence(instance.jobs), 0, instance.jobs);
    Multipliers multipliers(instance.jobs);
    for (double& multiplier : multipliers) multiplier = random.below(1000);
    Pace pace(infinity);
    Labels to_go;
    Layers pool;
    ASSERT_TRUE(price_all_arcs(pace, window, Precision::exact, multipliers, 14, to_go, pool));
    const double cheapest = cheapest_start(window, multipliers, to_go).costs[0];
    Labels so_far = to_go;
    const Walk walk = CoreWalks(pace, window, pool, so_far, to_go).cheapest(multipliers);
    EXPECT_EQ(walk.cost, cheapest) << seed;
    double cost = window.objective(walk.jobs);
    for (int r = 0; r < instance.jobs; ++r) {
      cost += multipliers[r] - multipliers[walk.jobs[r]];
      EXPECT_TRUE(r < 2 || walk.jobs[r] != walk.jobs[r - 2]) << seed;
    }
    EXPECT_EQ(cost, cheapest) << seed;
  }
}

TEST(NoWaitBounds, TheRelaxationIsValidAndNearlyTight) {
  int tight = 0;
  int proved_by_narrow_beam = 0;
  const int seeds = 300;
  for (int seed = 0; seed < seeds; ++seed) {
    Random random(seed);
    const Instance instance = awkward_no_wait_model(random, random.between(2, 11));
    SCOPED_TRACE(std::to_string(seed) + " " + describe(instance));
    const double optimum = unpruned_optimum(instance);
    const Solution solution = run_method(instance, [&](Search& search) {
      offer_random_order(search);
      Pace pace(search, tuning::scale);
      const ArcCosts arcs(instance);
      Prover prover(pace, arcs);
      prover.ascend(first_ascent(3));
      prover.certify();
      if (seed % 2 == 0) prover.close_gap(random.between(1, 8));
    });
    expect_honest(solution, optimum);
    tight += solution.lower_bound >= 0.98 * optimum ? 1 : 0;
    proved_by_narrow_beam += seed % 2 == 0 && solution.optimal ? 1 : 0;
  }
  EXPECT_GT(tight, 0.75 * seeds);
  EXPECT_GT(proved_by_narrow_beam, seeds / 5);
}

TEST(NoWaitBounds, TheSubtourTreeProvesTheOptimumOrStopsWithAValidBound) {
  int branched = 0;
  int stopped = 0;
  for (int seed = 0; seed < 500; ++seed) {
    Random random(seed);
    Instance instance = awkward_no_wait_model(random, random.between(2, 11));
    make_tour_problem(instance);
    SCOPED_TRACE(std::to_string(seed) + " " + describe(instance));
    const double optimum = unpruned_optimum(instance);
    const auto within = [&](double work, double bytes, const SolveOptions& options) {
      const auto method = [&](Search& search) {
        offer_random_order(search);
        Pace pace(search, tuning::scale);
        branch_on_subtours(pace, ArcCosts(instance), work, bytes);
      };
      Solution solution = run_method(instance, method, options);
      expect_honest(solution, optimum);
      stopped += solution.optimal ? 0 : 1;
      return solution;
    };
    const Solution full = within(infinity, 1e8, {});
    EXPECT_TRUE(full.optimal);
    branched += full.nodes > 0 ? 1 : 0;
    within(2e4 * random.unit(), 1e8, {});
    within(infinity, 4000 * random.unit(), {});
    within(infinity, 1e8, interrupted_at(random.between(1, 150)));
  }
  EXPECT_GT(branched, 100);
  EXPECT_GT(stopped, 300);
}

TEST(NoWaitBounds, WholeTimesRoundABoundUpButNeverPastAnOrder) {
  Random random(1);
  Instance instance = uniform_instance(random, 5, 3);
  instance.problem.shop = Shop::no_wait;
  const Rounding whole{ArcCosts(instance)};
  EXPECT_EQ(whole.bound(99.2, 100), 100);
  EXPECT_EQ(whole.bound(100 + 1e-13, 100), 100);
  EXPECT_GT(whole.cutoff(100, 100), 99 + 1e-9);
  EXPECT_LT(whole.cutoff(100, 100), 99.1);
  instance.processing[0] = 1.5;
  const Rounding fractional{ArcCosts(instance)};
  EXPECT_LT(fractional.bound(99.2, 100), 99.2);
  EXPECT_GT(fractional.cutoff(100, 100), 100 - 1e-9);
  EXPECT_GT(fractional.cutoff(100, 1e15), 101);
}

}  // namespace flowlab::test
