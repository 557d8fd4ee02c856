#include <gtest/gtest.h>

#include "flowlab/instances/builtin.hpp"
#include "flowlab/solvers/no_wait/proof/prover.hpp"
#include "flowlab/solvers/no_wait/search/dives.hpp"
#include "flowlab/solvers/no_wait/solver.hpp"
#include "tests/core/no_wait/support.hpp"
#include "tests/support/kernel_checks.hpp"

namespace flowlab::test {
namespace {

void expect_same_run(const Solution& one, const Solution& other) {
  EXPECT_EQ(one.order, other.order);
  EXPECT_EQ(one.lower_bound, other.lower_bound);
  EXPECT_EQ(one.iterations, other.iterations);
  EXPECT_EQ(one.evaluations, other.evaluations);
  EXPECT_EQ(one.nodes, other.nodes);
}

}  // namespace

TEST(NoWaitSolvers, BothProveWhatEnumerationFinds) {
  for (int seed = 0; seed < 250; ++seed) {
    Random random(seed);
    const Instance instance = awkward_no_wait_model(random, random.between(1, 6));
    SCOPED_TRACE(std::to_string(seed) + " " + describe(instance));
    const double optimum = brute_force_optimum(instance);
    EXPECT_TRUE(agree(unpruned_optimum(instance), optimum));
    for (const auto method : {solve_no_wait_exactly, solve_no_wait}) {
      const Solution solution = run_method(instance, method, {.budget = iterations(200)});
      EXPECT_TRUE(solution.optimal);
      expect_honest(solution, optimum);
    }
  }
}

TEST(NoWaitSolvers, ClaimsHoldWhenTimeOrMemoryRunsOut) {
  int out_of_time = 0;
  int out_of_memory = 0;
  for (int seed = 0; seed < 80; ++seed) {
    Random random(seed);
    const Instance instance = awkward_no_wait_model(random, random.between(9, 13));
    SCOPED_TRACE(std::to_string(seed) + " " + describe(instance));
    const double optimum = unpruned_optimum(instance);
    const Solution full = run_method(instance, solve_no_wait_exactly);
    EXPECT_TRUE(full.optimal);
    expect_honest(full, optimum);
    for (const auto method : {solve_no_wait_exactly, solve_no_wait}) {
      const Solution cut = run_method(instance, method, interrupted_at(random.between(1, 2500)));
      expect_honest(cut, optimum);
      out_of_time += cut.optimal ? 0 : 1;
    }
    const Solution cramped =
        run_method(instance, [](Search& search) { solve_no_wait_exactly_within(search, 500); });
    expect_honest(cramped, optimum);
    out_of_memory += cramped.optimal ? 0 : 1;
  }
  EXPECT_GT(out_of_time, 20);
  EXPECT_GT(out_of_memory, 10);
}

TEST(NoWaitSolvers, ExactProvesPublishedOptima) {
  const auto optimum = [](const std::string& name, Objective objective) {
    Instance instance = builtin_instance(name);
    instance.problem = {Shop::no_wait, objective};
    const Solution solution = run_method(instance, solve_no_wait_exactly);
    EXPECT_TRUE(solution.optimal) << name;
    return solution.score.objective;
  };
  EXPECT_EQ(optimum("ta001", Objective::flowtime), 15674);
  EXPECT_EQ(optimum("ta002", Objective::flowtime), 17250);
  EXPECT_EQ(optimum("ta001", Objective::makespan), 1486);
  EXPECT_EQ(optimum("ta111", Objective::makespan), 46121);
}

TEST(NoWaitSolvers, RepeatedJobsDoNotSwampTheProof) {
  Random random(1);
  Instance instance = uniform_instance(random, 40, 4);
  for (int i = 0; i < 40 * 4; ++i) instance.processing[i] = instance.processing[i % (3 * 4)];
  instance.problem = {Shop::no_wait, Objective::flowtime, Curve::parse("power:a=-0.1")};
  EXPECT_TRUE(run_method(instance, solve_no_wait_exactly, {.budget = iterations(1000)}).optimal);
}

TEST(NoWaitAuto, IsTheSameOnAnyThreadsAndInstructionSet) {
  Random random(3);
  Instance instance = learn_forget_instance(random, 70, 4);
  instance.problem.objective = Objective::makespan;
  SolveOptions options{.budget = iterations(600)};
  const Solution expected = run_method(instance, solve_no_wait, options);
  EXPECT_EQ(expected.iterations, 600);
  EXPECT_LT(expected.score.objective, 1.02 * expected.lower_bound);
  options.threads = 2;
  expect_same_run(run_method(instance, solve_no_wait, options), expected);

  options = {.budget = iterations(90)};
  const Solution brief = run_method(instance, solve_no_wait, options);
  on_every_instruction_set([&](const std::string& name) {
    SCOPED_TRACE(name);
    expect_same_run(run_method(instance, solve_no_wait, options), brief);
  });
}

/// As in a long run, whatever the budget.
void search_on_two_tracks(Search& search) {
  const ArcCosts arcs(search.instance());
  const Sequence start = identity_sequence(search.jobs());
  search.offer(start, arcs.objective(start));
  search.prove_bound(0);
  Pace::Scale scale = no_wait::tuning::scale;
  scale.long_run = 0;
  Pace pace(search, scale);
  improve_no_wait(pace, arcs);
}

TEST(NoWaitAuto, TwoTracksGiveTheSameOnAnyThreads) {
  // One ends in a proof, one has dives beside the attempts, and one only local search.
  for (const auto& [jobs, count] : {std::pair{40, 2000}, {90, 900}, {600, 150}}) {
    Random random(jobs);
    const Instance instance = learn_forget_instance(random, jobs, 5);
    SolveOptions options{.budget = iterations(count)};
    const Solution alone = run_method(instance, search_on_two_tracks, options);
    EXPECT_TRUE(alone.optimal || alone.iterations == static_cast<std::uint64_t>(count));
    for (const int threads : {2, 5}) {
      options.threads = threads;
      expect_same_run(run_method(instance, search_on_two_tracks, options), alone);
    }
  }
}

TEST(NoWaitAuto, TimedTracksReplayOnOtherThreads) {
  for (const int jobs : {100, 600}) {
    Random random(jobs);
    const Instance instance = learn_forget_instance(random, jobs, 5);
    const Solution timed =
        run_method(instance, search_on_two_tracks, {.budget = seconds(0.15), .threads = 2});
    const SolveOptions again{.budget = seconds(0.15), .replay = timed.clock_log};
    expect_same_run(run_method(instance, search_on_two_tracks, again), timed);
  }
}

TEST(NoWaitAuto, ATimedRunReplays) {
  Random random(4);
  const Instance instance = learn_forget_instance(random, 80, 5);
  for (const double limit : {0.002, 0.15}) {
    const Solution timed = run_method(instance, solve_no_wait, {.budget = seconds(limit)});
    const SolveOptions again{.budget = seconds(limit), .replay = timed.clock_log};
    expect_same_run(run_method(instance, solve_no_wait, again), timed);
  }
}

TEST(NoWaitAuto, ImprovesAGivenOrderOfAnInstanceTooLargeToRelax) {
  Random random(5);
  Instance instance = uniform_instance(random, 1500, 3);
  instance.problem = {Shop::no_wait, Objective::flowtime};
  const Sequence start = random_sequence(instance.jobs, random);
  const Solution solution =
      run_method(instance, solve_no_wait, {.budget = iterations(200), .start = start});
  EXPECT_TRUE(agree(solution.initial, evaluate(instance, start).objective));
  EXPECT_LT(solution.score.objective, 0.9 * solution.initial);
  EXPECT_GT(solution.lower_bound, 0);
}

TEST(NoWaitAuto, DivesAndWindowsKeepTheirValuesRightOnEveryModel) {
  for (int seed = 0; seed < 12; ++seed) {
    Random random(seed);
    const Instance instance = awkward_no_wait_model(random, random.between(30, 45));
    SCOPED_TRACE(std::to_string(seed) + " " + describe(instance));
    const ArcCosts arcs(instance);
    // solve() checks the value claimed against the reference evaluator.
    const Solution solution = run_method(instance, [&](Search& search) {
      const Sequence order = random_sequence(instance.jobs, random);
      search.offer(order, arcs.objective(order));
      search.mark_initial();
      Pace pace(search, no_wait::tuning::scale);
      no_wait::reorder_windows(pace, arcs, {}, 1);
      const no_wait::Multipliers zeros(instance.jobs);
      const double work = 6.5 * no_wait::least_dive_work(arcs);
      no_wait::Dives dives(pace, arcs, work, 2e7);
      for (int dive = 0; dive < dives.count(); ++dive) {
        EXPECT_TRUE(agree(search.best_objective(), evaluate(instance, search.best()).objective));
        dives.run(dive, pace, zeros);
        dives.report();
      }
    });
    EXPECT_LE(solution.score.objective, solution.initial);
  }
}

}  // namespace flowlab::test
