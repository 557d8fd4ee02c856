#include <gtest/gtest.h>

#include <algorithm>
#include <queue>

#include "flowlab/algorithms/moves/insertion.hpp"
#include "flowlab/algorithms/registry.hpp"
#include "flowlab/instances/builtin.hpp"
#include "flowlab/solvers/front/beam_series.hpp"
#include "flowlab/solvers/front/rest_bound.hpp"
#include "flowlab/solvers/front/tree.hpp"
#include "flowlab/solvers/front/tuning.hpp"
#include "flowlab/solvers/front/walk.hpp"
#include "flowlab/solvers/solver.hpp"
#include "flowlab/solvers/start.hpp"
#include "tests/support/kernel_checks.hpp"
#include "tests/support/models.hpp"

namespace flowlab::test {
namespace {

Instance builtin_under(const char* name, const Problem& problem) {
  Instance instance = builtin_instance(name);
  instance.problem = problem;
  return instance;
}

Instance random_covered_model(Random& random, int jobs, int machines) {
  Instance instance;
  do {
    instance = random_wide_model(random, jobs, machines);
  } while (!front_solver().coverage.covers(instance.shape()));
  return instance;
}

TEST(RestBound, IsNeverAboveAnOrderWithThatBeginning) {
  int tight = 0;
  for (int seed = 0; seed < 4000; ++seed) {
    Random random(seed);
    const int jobs = random.between(1, 6);
    const Instance instance = random_covered_model(random, jobs, random.between(1, 5));
    Sequence order = random_sequence(jobs, random);
    const auto rest = order.begin() + std::max(0, jobs - random.between(1, 4));
    FrontSteps steps(instance);
    Front front = steps.empty();
    std::vector<char> waiting(jobs, 1);
    for (const Job job : SequenceView(order.begin(), rest)) {
      steps.append(front, job);
      waiting[job] = 0;
    }
    const double bound = front::RestBound(instance, steps)(front, waiting);
    double best = INFINITY;
    std::sort(rest, order.end());
    do {
      best = std::min(best, evaluate(instance, order).objective);
    } while (std::next_permutation(rest, order.end()));
    ASSERT_LE(bound, best * (1 + 1e-11)) << seed << ": " << describe(instance);
    tight += bound > 0 && agree(bound, best) ? 1 : 0;
  }
  EXPECT_GT(tight, 1000);
}

// From a random order, since a good one would hide a false cut.
TEST(Tree, FindsAndProvesTheOptimumOfEveryMix) {
  const Algorithm tree{.kind = Algorithm::Kind::exact, .run = [](Search& search) {
                         const Sequence order = random_sequence(search.jobs(), search.random());
                         search.offer(order, search.evaluator().objective(order));
                         Pace pace(search, front::tuning::scale);
                         front::search_tree(search, pace, INFINITY);
                       }};
  for (int seed = 0; seed < 900; ++seed) {
    Random random(seed);
    const int jobs = random.between(3, 6);
    const int machines = random.between(1, 5);
    Instance instance = random_covered_model(random, jobs, machines);
    if (seed % 6 == 0) {
      instance = uniform_instance(random, jobs, machines);
      instance.problem.shop = seed % 12 == 0 ? Shop::no_idle : Shop::blocking;
    }
    const Solution solution = solve(instance, tree, {});
    ASSERT_TRUE(solution.optimal);
    ASSERT_TRUE(agree(solution.score.objective, brute_force_optimum(instance)))
        << seed << ": " << describe(instance);
  }
}

TEST(GeneralAuto, RunsAlikeOnEveryInstructionSetAndMix) {
  for (int seed = 0; seed < 60; ++seed) {
    Random random(seed);
    const int jobs = random.between(16, 36);
    const Instance instance = random_covered_model(random, jobs, random.between(1, 5));
    Sequence first;
    on_every_instruction_set([&](const std::string& name) {
      const Solution solution = run(instance, "auto", iterations(30));
      if (first.empty()) first = solution.order;
      EXPECT_EQ(solution.order, first) << name << " on " << describe(instance);
    });
  }
}

TEST(GeneralAuto, TwoTracksGiveTheSameOnAnyThreadsAndInAReplay) {
  const Algorithm tracks{.run = [](Search& search) {
    const Sequence order = identity_sequence(search.jobs());
    search.offer(order, search.evaluator().objective(order));
    Pace pace(search, {front::tuning::step, 1e9, 0});
    front::run_beams(search, pace, search.seed() % 2 == 0 ? 0.5 : 2);
    front::walk_greedily(search, pace, INFINITY);
  }};
  for (std::uint64_t seed = 0; seed < 24; ++seed) {
    Random random(seed);
    const Instance instance = random_covered_model(random, random.between(16, 36), 4);
    SolveOptions options{
        .budget = seed < 12 ? iterations(60) : seconds(0.02), .seed = seed, .threads = 2};
    const Solution shared = solve(instance, tracks, options);
    options.threads = 1;
    options.replay = shared.clock_log;
    const Solution alone = solve(instance, tracks, options);
    EXPECT_EQ(std::tie(alone.order, alone.iterations, alone.evaluations),
              std::tie(shared.order, shared.iterations, shared.evaluations))
        << seed << ": " << describe(instance);
  }
}

/// Moore and Hodgson's rule, for one machine.
int fewest_tardy_jobs(const Instance& instance) {
  std::priority_queue<double> on_time;
  double end = 0;
  for (const Job job :
       sorted_jobs(instance.jobs, [&](Job one) { return instance.due_dates[one]; })) {
    on_time.push(instance.time(job, 0));
    end += instance.time(job, 0);
    if (end <= instance.due_dates[job]) continue;
    end -= on_time.top();
    on_time.pop();
  }
  return instance.jobs - static_cast<int>(on_time.size());
}

TEST(OnTimeJobs, ComeWithinOneOfTheOptimumOfOneMachine) {
  for (int seed = 0; seed < 6; ++seed) {
    Random random(seed);
    Instance instance = uniform_instance(random, 100, 1);
    instance.problem = {std::array{Shop::permutation, Shop::no_wait, Shop::blocking}[seed % 3],
                        Objective::tardy_jobs};
    for (Job job = 0; job < instance.jobs; ++job) instance.due_dates.push_back(random.below(3000));
    EXPECT_NEAR(run(instance, "auto", iterations(300)).score.objective, fewest_tardy_jobs(instance),
                1)
        << seed;
  }
}

// In some, no job can be on time.
TEST(OnTimeJobs, AreTheSameOnAnyThreadsInEveryMix) {
  const Algorithm tracks{.run = [](Search& search) {
    offer_order(search, identity_sequence(search.jobs()));
    Pace pace(search, {front::tuning::step, 1e9, 0});
    front::walk_greedily(search, pace, INFINITY);
  }};
  for (std::uint64_t seed = 0; seed < 100; ++seed) {
    Random random(seed);
    Instance instance = random_covered_model(random, random.between(1, 20), random.between(1, 4));
    instance.problem.objective = Objective::tardy_jobs;
    instance.due_dates.resize(instance.jobs);
    for (double& due : instance.due_dates)
      due = random.below(seed % 5 == 0 ? 1 : 50 * instance.jobs);
    SolveOptions options{.budget = iterations(12), .seed = seed};
    const Solution alone = solve(instance, tracks, options);
    options.threads = 2;
    const Solution shared = solve(instance, tracks, options);
    EXPECT_EQ(std::tie(alone.order, alone.evaluations), std::tie(shared.order, shared.evaluations))
        << seed << ": " << describe(instance);
  }
}

TEST(GeneralAuto, StartsAnOverloadedShopWithMostJobsOnTime) {
  Random random(1);
  Instance instance = uniform_instance(random, 2000, 3);
  instance.problem.objective = Objective::tardy_jobs;
  for (Job job = 0; job < instance.jobs; ++job)
    instance.due_dates.push_back(500 + random.below(40 * instance.jobs));
  const auto due_date = [&](Job job) { return instance.due_dates[job]; };
  ASSERT_GT(evaluate(instance, sorted_jobs(instance.jobs, due_date)).objective, 1900);
  EXPECT_LT(run(instance, "auto", iterations(1)).initial, instance.jobs / 3);
}

TEST(GeneralAuto, LeavesTheNoIdleOrdersInWhichEveryJobIsLate) {
  const Instance instance =
      builtin_under("I_0.2_0.6_150_30_1", {Shop::no_idle, Objective::tardy_jobs});
  ASSERT_EQ(run(instance, "neh-edd").score.objective, 150);
  EXPECT_LT(run(instance, "auto", iterations(20)).score.objective, 150);
}

TEST(GeneralAuto, ReachesPublishedValues) {
  EXPECT_EQ(run(builtin_under("ta001", {Shop::blocking}), "auto", iterations(500)).score.objective,
            1374);
  const Problem tardiness{Shop::permutation, Objective::tardiness};
  EXPECT_LT(
      run(builtin_under("I_0.2_0.2_50_10_1", tardiness), "auto", iterations(2000)).score.objective,
      1871 * 1.1);
}

TEST(GeneralAuto, ImprovesAnOrderWithNoTimeForAScan) {
  Random random(1);
  Instance instance = uniform_instance(random, 1200, 3);
  instance.problem = {Shop::no_idle, Objective::flowtime};
  const SolveOptions options{.budget = iterations(10), .start = identity_sequence(instance.jobs)};
  for (const char* name : {"auto", "exact"}) {
    const Solution solution = solve(instance, find_algorithm(name), options);
    EXPECT_LT(solution.score.objective, solution.initial) << name;
    EXPECT_LT(solution.evaluations, 1200) << name;
  }
}

TEST(NoWaitExact, SpendsABudgetThatIsTooShortForAProofOnTheOrder) {
  const Instance instance = builtin_under("ta091", {Shop::no_wait, Objective::flowtime});
  const Solution solution = run(instance, "exact", iterations(20));
  EXPECT_EQ(solution.iterations, 20);
  EXPECT_LT(solution.score.objective, 0.99 * solution.initial);
}

TEST(GeneralAuto, StopsWhenNoJobIsLate) {
  Instance instance = builtin_under("ta031", {Shop::blocking, Objective::weighted_tardiness});
  instance.due_dates.assign(50, 3400);
  for (const char* name : {"auto", "ig-rs", "sa"}) {
    const Solution solution = run(instance, name, iterations(1e9));
    EXPECT_EQ(solution.score.objective, 0) << name;
    EXPECT_TRUE(solution.optimal) << name;
  }
}

// The kernels round differently from the reference, by far more than a billionth of this objective.
TEST(GeneralAuto, TakesATardinessThatIsTinyBesideTheCompletions) {
  Instance instance =
      builtin_under("ta001", {Shop::no_idle, Objective::makespan, Curve::parse("power:a=-0.1")});
  const Solution shortest = run(instance, "auto", iterations(100));
  instance.problem.objective = Objective::tardiness;
  instance.due_dates.assign(20, shortest.score.makespan - 1e-7);
  SolveOptions options{.budget = iterations(20), .start = shortest.order};
  EXPECT_LT(solve(instance, find_algorithm("auto"), options).score.objective, 2e-7);
}

}  // namespace
}  // namespace flowlab::test
