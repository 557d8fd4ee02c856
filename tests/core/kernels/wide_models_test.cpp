#include <gtest/gtest.h>

#include "flowlab/kernels/evaluator.hpp"
#include "tests/support/kernel_checks.hpp"
#include "tests/support/models.hpp"

namespace flowlab::test {
namespace {

void expect_right_and_alike_everywhere(const Instance& instance, int seed) {
  std::vector<double> first;
  on_every_instruction_set([&](const std::string& name) {
    const auto evaluator = make_evaluator(instance)->clone();
    const auto answers = check_against_reference(instance, *evaluator, Random(seed), 1);
    if (first.empty()) first = answers;
    EXPECT_EQ(answers, first) << name << " on " << describe(instance);
  });
}

TEST(WideModels, EveryKernelAgreesWithTheReferenceOnEveryMix) {
  for (int seed = 0; seed < 500; ++seed) {
    Random random(seed);
    const int jobs = random.between(1, 14);
    expect_right_and_alike_everywhere(random_wide_model(random, jobs, random.between(1, 10)), seed);
  }
}

// Random mixes seldom have only whole numbers, or more jobs or machines than a vector has lanes.
TEST(WideModels, TheVectorScansAgreeAcrossTheirLanesBorders) {
  const std::vector<Problem> problems = {{Shop::blocking},
                                         {Shop::no_idle},
                                         {Shop::permutation, Objective::tardiness},
                                         {Shop::permutation, Objective::weighted_flowtime},
                                         {Shop::blocking, Objective::weighted_tardiness},
                                         {Shop::permutation, Objective::max_tardiness},
                                         {Shop::no_wait, Objective::tardy_jobs}};
  int seed = 0;
  for (const Problem& problem : problems) {
    for (const auto& [jobs, machines] : {std::pair(70, 3), {33, 8}, {9, 32}, {12, 17}, {5, 1}}) {
      for (const double scale : {1, 500}) {
        Random random(++seed);
        Instance instance = uniform_instance(random, jobs, machines, jobs == 12 ? 30 : 0);
        instance.problem = problem;
        for (double& time : instance.processing) time *= scale;
        for (Job job = 0; job < jobs; ++job) {
          instance.due_dates.push_back(scale * random.below(60 * (jobs + machines)));
          instance.weights.push_back(random.below(10));
        }
        expect_right_and_alike_everywhere(instance, seed);
      }
    }
  }
}

}  // namespace
}  // namespace flowlab::test
