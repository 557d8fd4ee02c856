#include <gtest/gtest.h>

#include "flowlab/kernels/simd.hpp"
#include "flowlab/model/input_error.hpp"
#include "tests/support/kernel_checks.hpp"
#include "tests/support/models.hpp"

namespace flowlab::test {

TEST(Evaluator, MatchesTheReferenceOnEveryModelAndInstructionSet) {
  for (int seed = 0; seed < 400; ++seed) {
    SCOPED_TRACE(seed);
    Random random(seed);
    const int jobs = random.between(1, seed % 10 == 0 ? 40 : 12);
    const Instance instance = random_model(random, jobs, random.between(1, 9));
    const auto expected = check_against_reference(instance, *make_evaluator(instance), random, 2);
    on_every_instruction_set([&](const std::string& name) {
      const auto clone = make_evaluator(instance)->clone();
      EXPECT_EQ(check_against_reference(instance, *clone, random, 2), expected) << name;
    });
    check_against_reference(instance, *make_unaccelerated_evaluator(instance), random, 1);
  }
}

TEST(Evaluator, TiesWithinRoundingGoToTheEarliestSlot) {
  const std::vector<double> costs = {9, 5 + 1e-14, 5, 7};
  EXPECT_EQ(earliest_best(costs).position, 1);
}

TEST(Simd, TheCapChoosesTheInstructionSet) {
  on_every_instruction_set(
      [](const std::string& name) { EXPECT_EQ(instruction_set_in_use(), name); });
  EXPECT_EQ(instruction_set_in_use(), available_instruction_sets().front());
  EXPECT_EQ(available_instruction_sets().back(), "scalar");
  EXPECT_THROW(cap_instruction_set("avx9"), InputError);
}

}  // namespace flowlab::test
