#include <gtest/gtest.h>

#include <array>

#include "flowlab/algorithms/moves/insertion.hpp"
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

// Nearly every random mix has a curve or sublots, which keep it from the kernels for whole numbers.
TEST(WideModels, EveryKernelAgreesWithTheReferenceOnPlainTimes) {
  for (int seed = 0; seed < 500; ++seed) {
    Random random(seed);
    const int jobs = random.between(1, 20);
    Instance instance = random_wide_model(random, jobs, random.between(1, 10));
    instance.problem = {instance.problem.shop, instance.problem.objective};
    expect_right_and_alike_everywhere(instance, seed);
  }
}

// Random mixes seldom have more jobs or machines than a vector has lanes.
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

// Up to 40 orders, in times of 16 bits, 32 bits and doubles, with setups in bytes and wider ones.
TEST(WideModels, PopulationsScoreAsTheirOrdersDoAlone) {
  for (int seed = 0; seed < 144; ++seed) {
    Random random(seed);
    const int jobs = seed % 5 == 0 ? 70 : 9;
    Instance instance = uniform_instance(random, jobs, random.between(1, jobs == 9 ? 35 : 4),
                                         std::array{0, 255, 400}[seed % 3]);
    instance.problem = {std::array{Shop::permutation, Shop::blocking, Shop::no_wait}[seed / 3 % 3],
                        random.chance(0.5) ? Objective::makespan : Objective::flowtime};
    if (seed / 9 % 4 == 1) {
      for (double& time : instance.processing) time *= 500;
    }
    if (seed / 9 % 4 >= 2) instance.problem.learning = Curve::parse("power:rate=0.8");
    for (Job job = 0; seed / 36 == 3 && job < jobs; ++job)
      instance.release_dates.push_back(random.below(100 * jobs));
    // Relatives and a few strangers, as kernels remember what orders share while that pays.
    std::vector<Sequence> orders(random.between(1, 40), random_sequence(jobs, random));
    for (Sequence& order : orders) {
      std::swap(order[random.below(jobs)], order[random.below(jobs)]);
      if (random.chance(0.1)) random.shuffle(order);
    }
    on_every_instruction_set([&](const std::string& name) {
      const auto evaluator = make_evaluator(instance);
      const auto alone = make_evaluator(instance);
      for (int pass = 0; pass < 2; ++pass) {
        std::vector<double> values(orders.size());
        evaluator->objectives(orders, values);
        for (std::size_t i = 0; i < orders.size(); ++i) {
          ASSERT_EQ(values[i], alone->objective(orders[i])) << name << " " << describe(instance);
          ASSERT_TRUE(agree(values[i], evaluate(instance, orders[i]).objective));
        }
      }
    });
  }
}

TEST(WideModels, TailsGiveTheMaximumTardinessForAnyDueDates) {
  for (int seed = 0; seed < 80; ++seed) {
    Random random(seed);
    const int jobs = random.between(2, 18);
    Instance instance =
        uniform_instance(random, jobs, random.between(1, 18), seed % 3 == 0 ? 90 : 0);
    instance.problem = {seed % 2 == 0 ? Shop::permutation : Shop::blocking,
                        Objective::max_tardiness};
    // Some lie before 0, and some leave no room in 16 bits.
    const int offset = std::array{0, 0, -3000, -65'000, 500}[seed % 5];
    for (Job job = 0; job < jobs; ++job) {
      instance.due_dates.push_back(offset + random.below(80 * jobs));
      if (seed % 7 == 0) instance.release_dates.push_back(random.below(60 * jobs));
    }
    if (seed % 11 == 0) instance.due_dates.front() = 65'400;
    expect_right_and_alike_everywhere(instance, seed);
  }
}

// A later job's release may set the makespan. A job between two others may spare a long setup.
TEST(WideModels, TailsGiveTheMakespanWithWholeReleaseDates) {
  for (int seed = 0; seed < 120; ++seed) {
    Random random(seed);
    const int jobs = random.between(1, 24);
    Instance instance =
        uniform_instance(random, jobs, random.between(1, 18), seed % 3 == 0 ? 900 : 0);
    instance.problem.shop = seed % 2 == 0 ? Shop::permutation : Shop::blocking;
    const int offset = seed % 5 == 0 ? 70'000 : 0;
    for (Job job = 0; job < jobs; ++job)
      instance.release_dates.push_back(offset + random.below(200 * jobs));
    expect_right_and_alike_everywhere(instance, seed);
  }
}

TEST(WideModels, ScansHoldWithReleaseDatesAndEveryKindOfCurve) {
  int seed = 0;
  for (const Shop shop : {Shop::permutation, Shop::blocking, Shop::no_wait, Shop::no_idle}) {
    for (const char* curve : {"none", "power:rate=0.8", "sum-of-times:a=-0.2,floor=0.3"}) {
      for (int options = 0; options < 8; ++options) {
        Random random(++seed);
        const int jobs = random.between(9, 18);
        Instance instance =
            uniform_instance(random, jobs, random.between(1, 18), options & 1 ? 90 : 0);
        instance.problem = {shop,
                            Objective::makespan,
                            Curve::parse(curve),
                            Curve::parse(curve),
                            options & 2 ? 2 : 1,
                            true};
        if (shop == Shop::no_idle && options == 0) {
          Instance by_machine = uniform_instance(random, jobs, 9);
          by_machine.problem = {shop, Objective::makespan,
                                Curve::parse("power:a=-0.1/-0.2/-0.3/0/0.1/-0.5/-0.4/-0.2/-0.6")};
          expect_right_and_alike_everywhere(by_machine, seed);
        }
        for (Job job = 0; options & 4 && job < jobs; ++job)
          instance.release_dates.push_back(random.below(60 * jobs));
        expect_right_and_alike_everywhere(instance, seed);
      }
    }
  }
}

}  // namespace
}  // namespace flowlab::test
