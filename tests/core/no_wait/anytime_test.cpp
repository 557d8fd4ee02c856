#include <gtest/gtest.h>

#include "flowlab/algorithms/registry.hpp"
#include "flowlab/instances/builtin.hpp"
#include "tests/support/models.hpp"

namespace flowlab::test {

TEST(NoWaitAuto, IsCloseToItsEndLongBeforeTheMultipliersAreDone) {
  Instance instance = builtin_instance("ta072");
  instance.problem = {Shop::no_wait, Objective::makespan, Curve::parse("learn-forget")};
  const Solution solution =
      solve(instance, find_algorithm("auto"), {.budget = iterations(600), .trace_points = 10'000});
  double early = solution.initial;
  for (const TracePoint& point : solution.trace) {
    if (point.iteration <= 30) early = point.objective;
  }
  // A local optimum alone is 5% above.
  EXPECT_LT(early, 1.025 * solution.score.objective);
}

}  // namespace flowlab::test
