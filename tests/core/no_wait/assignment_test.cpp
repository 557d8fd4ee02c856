#include "flowlab/bounds/assignment.hpp"

#include <gtest/gtest.h>

#include <algorithm>
#include <limits>

#include "flowlab/model/sequence.hpp"
#include "flowlab/search/random.hpp"

namespace flowlab::test {
namespace {

constexpr double forbidden = std::numeric_limits<double>::infinity();

double cheapest_permutation(const std::vector<double>& costs, int size) {
  Sequence columns = identity_sequence(size);
  double best = forbidden;
  do {
    double total = 0;
    for (int row = 0; row < size; ++row) total += costs[row * size + columns[row]];
    best = std::min(best, total);
  } while (std::next_permutation(columns.begin(), columns.end()));
  return best;
}

/// Returns the sum of the duals.
double expect_feasible_duals(const Assignment& assignment, const std::vector<double>& costs) {
  const std::size_t size = assignment.column_of.size();
  double least_slack = 0;
  double sum = 0;
  for (std::size_t i = 0; i < size; ++i) {
    sum += assignment.row_duals[i] + assignment.column_duals[i];
    for (std::size_t j = 0; j < size; ++j) {
      least_slack = std::min(
          least_slack, costs[i * size + j] - assignment.row_duals[i] - assignment.column_duals[j]);
    }
  }
  EXPECT_GE(least_slack, -1e-9);
  return sum;
}

}  // namespace

TEST(LinearAssignment, MatchesEnumerationAndItsDualsProveIt) {
  for (int seed = 0; seed < 300; ++seed) {
    SCOPED_TRACE(seed);
    Random random(seed);
    const int size = random.between(1, 6);
    std::vector<double> costs(size * size);
    for (double& cost : costs) {
      cost = seed % 2 == 0 ? random.between(-2, 2) : 100 * random.unit();
      if (random.chance(0.25)) cost = forbidden;
    }
    const Assignment assignment = solve_assignment(costs, size);
    const double optimum = cheapest_permutation(costs, size);
    const double duals = expect_feasible_duals(assignment, costs);
    ASSERT_EQ(assignment.complete, optimum < forbidden);
    if (!assignment.complete) continue;
    EXPECT_TRUE(is_permutation(assignment.column_of, size));
    EXPECT_NEAR(assignment.cost, optimum, 1e-9);
    EXPECT_NEAR(duals, optimum, 1e-9);
  }
}

TEST(LinearAssignment, StoppedEarlyItsDualsAreStillABound) {
  const int size = 300;
  Random random(1);
  std::vector<double> costs(size * size);
  for (double& cost : costs) cost = random.unit();
  const Assignment stopped = solve_assignment(costs, size, [] { return true; });
  EXPECT_FALSE(stopped.complete);
  EXPECT_LT(expect_feasible_duals(stopped, costs), solve_assignment(costs, size).cost);
}

}  // namespace flowlab::test
