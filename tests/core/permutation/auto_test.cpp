#include <gtest/gtest.h>

#include "flowlab/algorithms/registry.hpp"
#include "flowlab/instances/builtin.hpp"
#include "flowlab/solvers/permutation/beam/beam.hpp"
#include "tests/core/permutation/shops.hpp"
#include "tests/support/kernel_checks.hpp"

namespace flowlab::test {
namespace {

using namespace permutation;

std::vector<Sequence> beam_orders(const Instance& instance, std::size_t width, int threads = 1) {
  const BeamTables tables(instance);
  Beam beam(tables, threads);
  beam.start(Guide::standard(tables), width, std::numeric_limits<double>::infinity());
  while (!beam.finished()) beam.advance(1000);
  return beam.orders();
}

}  // namespace

TEST(PermutationBeam, ScoresCompleteOrdersAsTheReferenceDoes) {
  for (int seed = 0; seed < 300; ++seed) {
    Random random(seed);
    Instance instance = random_permutation_model(random, random.between(1, 9), 1 + seed % 5);
    // The beam rounds wide setups, and from the back it can only guess at repeated ones.
    if (!instance.setups.wide().empty()) instance.setups = {};
    if (instance.problem.objective == Objective::makespan)
      instance.problem.setup_every_sublot = false;
    const BeamTables tables(instance);
    Stage stage(tables, Guide::standard(tables));
    const Columns columns(tables);
    Layer parent(tables);
    Layer child(tables);
    parent.make_root();
    child.reserve(1);
    for (Job job = 0; job < instance.jobs; ++job) {
      stage.move_to(job, columns);
      child.make_child(0, parent, 0, job, stage);
      std::swap(parent, child);
    }
    const double expected = evaluate(instance, parent.order(0)).objective;
    EXPECT_NEAR(parent.objective(0, stage) / tables.scale, expected, 1e-5 * expected)
        << seed << " " << describe(instance);
  }
}

TEST(PermutationBeam, IsTheSameOnAnyThreadsAndInstructionSet) {
  for (int seed = 0; seed < 16; ++seed) {
    Random random(seed);
    const Instance instance = random_permutation_model(random, 10 + 4 * seed, 1 + seed * 7 % 19);
    const std::size_t width = seed < 2 ? 1000 : 30;
    const auto expected = beam_orders(instance, width, seed < 2 ? 2 : 1);
    ASSERT_FALSE(expected.empty()) << describe(instance);
    on_every_instruction_set([&](const std::string& name) {
      EXPECT_EQ(beam_orders(instance, width), expected) << name << " " << describe(instance);
    });
  }
}

TEST(PermutationBeam, ANarrowOneBeatsNehOnEveryModelWithoutLearning) {
  for (int options = 0; options < 8; ++options) {
    Random random(options);
    Instance instance = uniform_instance(random, 60, 12, (options & 1) * 50);
    if ((options & 2) != 0) instance.problem.objective = Objective::flowtime;
    if ((options & 4) != 0) instance.problem.sublots = 3;
    EXPECT_LT(evaluate(instance, beam_orders(instance, 100).front()).objective,
              run(instance, "neh").score.objective)
        << describe(instance);
  }
}

TEST(PermutationShortlist, KeepsTheBestOfEachKeyInAnyOrderOfArrival) {
  std::vector<Nominee> nominees;
  for (std::uint32_t i = 0; i < 100; ++i)
    nominees.push_back({static_cast<float>(i >> 2), i, 0, i / 3});
  Random random(1);
  for (int round = 0; round < 20; ++round) {
    random.shuffle(nominees);
    Shortlist list;
    list.clear(4);
    for (const Nominee& nominee : nominees) list.add(nominee);
    list.finish();
    std::vector<std::uint32_t> parents;
    for (const Nominee& kept : list.nominees()) parents.push_back(kept.parent);
    EXPECT_EQ(parents, (std::vector<std::uint32_t>{0, 3, 6, 9}));
  }
}

TEST(PermutationAuto, CountedRunsAreTheSameOnAnyThreadsAndInstructionSet) {
  for (int seed = 0; seed < 6; ++seed) {
    Random random(seed);
    const Instance instance = random_permutation_model(random, random.between(21, 50), 8);
    const Solution expected = run(instance, "auto", iterations(60), {}, seed, 1 + seed % 2);
    on_every_instruction_set([&](const std::string& name) {
      const Solution found = run(instance, "auto", iterations(60), {}, seed);
      EXPECT_EQ(
          std::tie(found.order, found.lower_bound, found.nodes, found.evaluations),
          std::tie(expected.order, expected.lower_bound, expected.nodes, expected.evaluations))
          << name << " " << describe(instance);
    });
  }
}

TEST(PermutationAuto, ATimedRunReplaysExactly) {
  const Instance instance = builtin_instance("ta051");
  SolveOptions options{.budget = seconds(0.1), .threads = 2};
  const Solution first = solve(instance, find_algorithm("auto"), options);
  options.replay = first.clock_log;
  const Solution again = solve(instance, find_algorithm("auto"), options);
  EXPECT_EQ(std::tie(again.order, again.iterations, again.nodes),
            std::tie(first.order, first.iterations, first.nodes));
}

TEST(PermutationAuto, BeginsFromTheGivenOrder) {
  const Instance instance = builtin_instance("ta051");
  const Sequence start = identity_sequence(instance.jobs);
  const Solution solution =
      solve(instance, find_algorithm("auto"), {.budget = iterations(20), .start = start});
  EXPECT_EQ(solution.initial, evaluate(instance, start).objective);
  EXPECT_LT(solution.score.objective, solution.initial);
}

TEST(PermutationAuto, BeatsIteratedGreedyWithSetups) {
  const Instance instance = builtin_instance("SDST100_ta071");
  EXPECT_LT(run(instance, "auto", iterations(200)).score.objective,
            0.98 * run(instance, "ig-rs", iterations(200)).score.objective);
}

TEST(PermutationAuto, TakesTimesThatAreAllZeroOrAllTiny) {
  for (const double time : {0.0, 1e-310, 1e-30}) {
    Random random(1);
    Instance instance = uniform_instance(random, 30, 4);
    for (double& entry : instance.processing) entry *= time;
    instance.problem.objective = Objective::flowtime;
    const Solution solution = run(instance, "auto", iterations(5));
    EXPECT_LE(solution.score.objective, solution.initial);
  }
}

}  // namespace flowlab::test
