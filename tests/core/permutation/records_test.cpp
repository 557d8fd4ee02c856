#include <gtest/gtest.h>

#include <array>
#include <fstream>

#include "flowlab/instances/best_known.hpp"
#include "flowlab/instances/builtin.hpp"
#include "flowlab/instances/key.hpp"
#include "tests/support/models.hpp"

namespace flowlab::test {

namespace {

bool is_ours(const BestKnown& best) { return best.credit.starts_with("flowlab"); }

}  // namespace

TEST(PermutationRecords, EachHasAnOrderOfItsValueBelowWhatOthersPublished) {
  std::ifstream file(fixture("../../docs/permutation-records.csv"));
  std::string shop;
  ASSERT_TRUE(std::getline(file, shop));
  int with_setups = 0;
  for (std::array<std::string, 5> cells; file.peek() != EOF;) {
    for (std::string& cell : cells) std::getline(file, cell, ',');
    std::getline(file, shop);
    const auto& [name, objective, value, published, sequence] = cells;
    SCOPED_TRACE(name);
    Instance instance = builtin_instance(name);
    set_problem_option(instance.problem, "objective", objective);
    set_problem_option(instance.problem, "shop", shop);
    EXPECT_EQ(evaluate(instance, parse_sequence(sequence, instance.jobs)).objective,
              std::stod(value));
    EXPECT_LT(std::stod(value), std::stod(published));
    // Ours are shipped for the SDST sets alone, and count only where they are the lowest.
    const BestKnown best = best_known(builtin_key(name), instance.problem).value();
    EXPECT_EQ(is_ours(best), name.starts_with("SDST"));
    EXPECT_EQ(best.value, std::stod(is_ours(best) ? value : published));
    with_setups += is_ours(best) ? 1 : 0;
  }
  int shipped = 0;
  for (const char* set : {"SDST10", "SDST50", "SDST100", "SDST125"}) {
    for (const std::string& name : builtin_names(set)) {
      shipped += is_ours(best_known(builtin_key(name), {}).value()) ? 1 : 0;
    }
  }
  EXPECT_GT(shipped, 0);
  EXPECT_EQ(shipped, with_setups);
}

}  // namespace flowlab::test
