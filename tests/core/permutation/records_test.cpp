#include <gtest/gtest.h>

#include <array>
#include <fstream>

#include "flowlab/instances/builtin.hpp"
#include "tests/support/models.hpp"

namespace flowlab::test {

TEST(PermutationRecords, EachOrderInTheDocsHasItsStatedValue) {
  std::ifstream file(fixture("../../docs/permutation-records.csv"));
  std::string sequence;
  ASSERT_TRUE(std::getline(file, sequence));
  int rows = 0;
  for (std::array<std::string, 4> cells; file.peek() != EOF; ++rows) {
    for (std::string& cell : cells) std::getline(file, cell, ',');
    std::getline(file, sequence);
    const auto& [name, objective, value, best_known] = cells;
    Instance instance = builtin_instance(name);
    set_problem_option(instance.problem, "objective", objective);
    EXPECT_EQ(evaluate(instance, parse_sequence(sequence, instance.jobs)).objective,
              std::stod(value))
        << name;
    EXPECT_LT(std::stod(value), std::stod(best_known)) << name;
  }
  EXPECT_GT(rows, 0);
}

}  // namespace flowlab::test
