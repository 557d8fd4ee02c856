#include <gtest/gtest.h>

#include "flowlab/algorithms/moves/insertion.hpp"
#include "flowlab/instances/builtin.hpp"
#include "flowlab/kernels/permutation/block_scan.hpp"
#include "tests/core/permutation/shops.hpp"
#include "tests/support/kernel_checks.hpp"

namespace flowlab::test {
namespace {

void expect_reference_answers(const Instance& instance, const Random& random) {
  std::vector<double> expected;
  on_every_instruction_set([&](const std::string& name) {
    const auto answers = check_against_reference(instance, *make_evaluator(instance), random, 1);
    if (expected.empty()) expected = answers;
    EXPECT_EQ(answers, expected) << name << " " << describe(instance);
  });
}

std::size_t time_bytes(const Instance& instance) {
  return permutation::with_time_type(instance, [](auto time) { return sizeof(time); });
}

}  // namespace

TEST(PermutationKernels, HoldForRowsOfSeveralVectorsAndOrdersLongEnoughToCutOff) {
  for (int seed = 0; seed < 48; ++seed) {
    Random random(seed);
    const int jobs = random.between(30, 60);
    const int machines = random.between(1, 36);
    Instance instance = seed % 3 == 0 ? random_permutation_model(random, jobs, machines % 12 + 1)
                                      : uniform_instance(random, jobs, machines, seed % 4 * 100);
    if (seed % 3 == 1) instance.processing[0] = 70'000;
    if (seed % 5 < 2) instance.problem.objective = Objective::flowtime;
    expect_reference_answers(instance, random);
  }
}

TEST(PermutationKernels, StayExactAtTheEdgeOfEachTimeType) {
  const std::vector<std::pair<double, std::size_t>> cases = {
      {5957, 2}, {5958, 4}, {195'225'786, 4}, {195'225'787, 8}, {1e12, 8}};
  for (const auto& edge : cases) {
    Random random(1);
    Instance instance = uniform_instance(random, 8, 3);
    for (double& time : instance.processing) time = edge.first - (random.chance(0.2) ? 1 : 0);
    EXPECT_EQ(time_bytes(instance), edge.second) << edge.first;
    for (const Objective objective : {Objective::makespan, Objective::flowtime}) {
      instance.problem.objective = objective;
      expect_reference_answers(instance, random);
    }
  }
}

TEST(PermutationKernels, TheWideKernelFindsLateImprovementsNearALocalOptimum) {
  for (const char* curve : {"none", "power:a=-0.2"}) {
    Random random(3);
    Instance instance = uniform_instance(random, 45, 6);
    instance.problem.learning = Curve::parse(curve);
    on_every_instruction_set([&](const std::string& name) {
      const auto fast = make_evaluator(instance);
      const auto slow = make_unaccelerated_evaluator(instance);
      const Sequence jobs = identity_sequence(instance.jobs);
      Sequence order = jobs;
      while (true) {
        const double value = fast->objective(order);
        const auto found = fast->first_improving_reinsertion(order, value, jobs);
        const auto expected = slow->first_improving_reinsertion(order, value, jobs);
        ASSERT_EQ(found.has_value(), expected.has_value()) << name;
        if (!found) return;
        ASSERT_EQ(found->candidate, expected->candidate) << name;
        ASSERT_EQ(found->move.position, expected->move.position) << name;
        std::erase(order, found->candidate);
        order.insert(order.begin() + found->move.position, found->candidate);
      }
    });
  }
}

TEST(PermutationKernels, ABlockWithSetupsGetsTheAnswersOfItsJobsOneByOne) {
  int improvements = 0;
  for (int seed = 0; seed < 36; ++seed) {
    Random random(seed);
    const int jobs = seed % 2 == 0 ? random.between(4, 12) : random.between(33, 70);
    Instance instance =
        uniform_instance(random, jobs, random.between(1, 9), seed % 4 == 0 ? 2 : 255);
    for (Job job = 0; job < jobs; ++job)
      instance.setups.set(job % instance.machines, job, job, job);
    if (seed % 3 == 1) instance.processing[0] = 70'000;
    if (seed % 3 == 2) {
      instance.problem.learning = Curve::parse("power:a=-0.3");
      instance.problem.setup_learning = Curve::parse("learn-forget");
    }
    ASSERT_TRUE(permutation::scans_blocks(instance));
    Sequence start = random_sequence(jobs, random);
    if (seed % 5 == 0) start.pop_back();
    on_every_instruction_set([&](const std::string& name) {
      SCOPED_TRACE(name + " " + std::to_string(seed));
      const auto evaluator = make_evaluator(instance);
      Sequence order = start;
      for (int round = 0; round < 24; ++round) {
        Sequence block = order;
        std::erase_if(block, [&](Job job) { return job / permutation::block_jobs != round % 3; });
        std::ranges::sort(block);
        const double value = evaluator->objective(order);
        const auto found = evaluator->first_improving_reinsertion(order, value, block);
        for (int i = 0; i < (found ? found->candidate : std::ssize(block)); ++i) {
          ASSERT_FALSE(evaluator->first_improving_reinsertion(order, value, {&block[i], 1}));
        }
        if (!found) continue;
        const Job job = block[found->candidate];
        std::erase(order, job);
        const Move alone = evaluator->best_insertion(order, job);
        ASSERT_EQ(std::tie(found->move.position, found->move.objective),
                  std::tie(alone.position, alone.objective));
        order.insert(order.begin() + alone.position, job);
        ASSERT_TRUE(agree(evaluate(instance, order).objective, alone.objective));
        ASSERT_TRUE(improves(alone.objective, value));
        ++improvements;
      }
    });
  }
  EXPECT_GT(improvements, 200);
}

TEST(PermutationKernels, NehGivesThePublishedMakespans) {
  on_every_instruction_set([](const std::string& name) {
    EXPECT_EQ(run(builtin_instance("ta001"), "neh").score.objective, 1286) << name;
    EXPECT_EQ(run(builtin_instance("ta111"), "neh").score.objective, 26670) << name;
  });
}

}  // namespace flowlab::test
