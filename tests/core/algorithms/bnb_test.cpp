#include <gtest/gtest.h>

#include <algorithm>
#include <cmath>

#include "flowlab/algorithms/exact/machine_bound.hpp"
#include "flowlab/algorithms/moves/insertion.hpp"
#include "flowlab/algorithms/registry.hpp"
#include "tests/support/models.hpp"

namespace flowlab::test {
namespace {

Instance chung_tong_example() {
  return {.jobs = 4,
          .machines = 3,
          .processing = {62, 18, 9, 56, 30, 81, 75, 4, 52, 13, 100, 70},
          .problem = {.learning = Curve::parse("power:a=-0.152")}};
}

/// With any curve: rising and per machine too.
Instance random_makespan_model(Random& random, int jobs) {
  Instance instance = random_model(random, jobs, random.between(1, 6), false);
  instance.setups = {};
  instance.problem = {.learning = instance.problem.learning};
  if (random.chance(0.1)) instance.problem.learning = Curve::parse("power:a=0.8");
  return instance;
}

std::vector<double> completions_after(const Instance& instance, SequenceView placed) {
  std::vector<double> ends(instance.machines);
  for (const Operation& operation : build_schedule(instance, placed).operations) {
    ends[operation.machine] = operation.end;
  }
  return ends;
}

double bound_after(const Instance& instance, ChungTongBound& bound, SequenceView placed) {
  for (const Job job : placed) bound.place(job);
  const double value = bound.value(completions_after(instance, placed).data());
  for (const Job job : placed) bound.take_back(job);
  return value;
}

/// The paper's steps 1 to 8 as they stand, for the first `s` jobs of `order`.
double printed_bound(const Instance& instance, const Sequence& order, int s, double a) {
  const int n = instance.jobs;
  const int m = instance.machines;
  const auto sorted_runs = [&](int u, int v) {
    std::vector<double> runs(n - s);
    for (int j = s; j < n; ++j) {
      for (int i = u; i <= v; ++i) runs[j - s] += instance.time(order[j], i);
    }
    std::ranges::sort(runs);
    return runs;
  };
  std::vector<double> start = completions_after(instance, SequenceView(order).first(s));
  double last_start = 0;
  double finish = 0;
  double bound = 0;
  for (int i = 0; i < m; ++i) {
    for (int u = 0; u < i; ++u) {
      start[i] = std::max(start[i], start[u] + sorted_runs(u, i - 1)[0] * std::pow(s + 1, a));
    }
    const auto times = sorted_runs(i, i);
    double all_but_one = start[i];
    for (int l = 1; l < n - s; ++l) all_but_one += times[l - 1] * std::pow(s + l, a);
    const double passed = i < 2 ? 0 : last_start + sorted_runs(i - 1, i - 1)[0] * std::pow(n, a);
    last_start = std::max({all_but_one, finish, passed});
    finish = all_but_one + times.back() * std::pow(n, a);
    bound = std::max(bound, last_start + sorted_runs(i, m - 1)[0] * std::pow(n, a));
  }
  return std::max(bound, finish);
}

}  // namespace

TEST(Bnb, TheBoundHasThePapersFourValues) {
  const Instance instance = chung_tong_example();
  ChungTongBound bound(instance);
  EXPECT_NEAR(bound_after(instance, bound, Sequence{0}), 304.75, 0.006);
  EXPECT_NEAR(bound_after(instance, bound, Sequence{1, 3}), 288.74, 0.006);
  EXPECT_NEAR(bound_after(instance, bound, Sequence{2, 0}), 328.42, 0.006);
  EXPECT_NEAR(bound_after(instance, bound, Sequence{3}), 300.71, 0.006);
}

TEST(Bnb, VisitsTheFourteenNodesOfThePapersExample) {
  const Instance instance = chung_tong_example();
  const Algorithm& bnb = find_algorithm("bnb");
  const Solution solution =
      solve(instance, bnb,
            {.parameters = configure(bnb, {{"init", "start"}, {"ties", "keep"}}, instance.shape()),
             .start = {3, 0, 2, 1}});
  EXPECT_NEAR(solution.initial, 300.71, 0.006);
  EXPECT_EQ(solution.nodes, 14);
  EXPECT_EQ(solution.order, (Sequence{1, 2, 3, 0}));
  EXPECT_TRUE(solution.optimal);
}

TEST(Bnb, TheCachedBoundIsThePrintedOne) {
  for (const int jobs : {5, 9, 30, 64, 70}) {
    Random random(jobs);
    Instance instance = uniform_instance(random, jobs, 1 + jobs % 7);
    instance.problem.learning = Curve::parse("power:a=-0.322");
    ChungTongBound bound(instance);
    for (int trial = 0; trial < 60; ++trial) {
      const Sequence order = random_sequence(jobs, random);
      const int placed = random.below(jobs);
      EXPECT_PRED2(agree, bound_after(instance, bound, SequenceView(order).first(placed)),
                   printed_bound(instance, order, placed, -0.322));
    }
  }
}

TEST(Bnb, NoOrderIsBelowTheBoundOfItsBeginning) {
  for (int seed = 0; seed < 60; ++seed) {
    Random random(seed);
    const Instance instance = random_makespan_model(random, 5);
    ChungTongBound bound(instance);
    Sequence order = identity_sequence(5);
    do {
      const double makespan = evaluate(instance, order).objective;
      for (int placed = 0; placed < 5; ++placed) {
        ASSERT_LE(bound_after(instance, bound, SequenceView(order).first(placed)),
                  makespan * (1 + 1e-13))
            << seed;
      }
    } while (std::next_permutation(order.begin(), order.end()));
  }
}

// The tree starts from a poor order here, as the heuristics would often leave it nothing to find.
TEST(Bnb, AgreesWithEnumerationUnderEverySwitch) {
  for (int seed = 0; seed < 400; ++seed) {
    Random random(seed);
    const Instance instance = random_makespan_model(random, 1 + seed % 7);
    const double optimum = run(instance, "enumerate").score.objective;
    const Settings switches = {{"dominance", seed % 4 < 2 ? "true" : "false"},
                               {"bound", seed % 2 == 0 ? "true" : "false"},
                               {"ties", seed % 3 == 0 ? "keep" : "drop"},
                               {"init", "start"}};
    const Solution solution = run(instance, "bnb", {}, switches);
    EXPECT_TRUE(solution.optimal && agree(solution.score.objective, optimum)) << seed;
  }
}

TEST(Bnb, KeepsNodesWhoseBoundTiesOnlyIfAsked) {
  // On one machine without learning, every order and every bound is the total time.
  Random random(1);
  const Instance instance = uniform_instance(random, 5, 1);
  EXPECT_LE(run(instance, "bnb").nodes, 5);
  EXPECT_EQ(run(instance, "bnb", {}, {{"ties", "keep"}}).nodes, 5 + 20 + 60 + 120);
}

TEST(Bnb, EachSwitchSavesNodes) {
  Random random(3);
  Instance instance = uniform_instance(random, 8, 3);
  instance.problem.learning = Curve::parse("power:rate=0.9");
  const auto nodes = [&](const char* dominance, const char* bound) {
    return run(instance, "bnb", {}, {{"dominance", dominance}, {"bound", bound}}).nodes;
  };
  EXPECT_EQ(nodes("false", "false"), 8 + 56 + 336 + 1680 + 6720 + 20160 + 40320);
  EXPECT_LT(nodes("true", "false"), nodes("false", "false") / 2);
  EXPECT_LT(nodes("true", "true"), nodes("false", "true"));
  EXPECT_LT(nodes("false", "true"), nodes("true", "false"));
}

}  // namespace flowlab::test
