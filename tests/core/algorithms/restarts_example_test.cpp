#include <gtest/gtest.h>

#include <fstream>
#include <sstream>

#include "tests/support/models.hpp"

namespace flowlab {

Algorithm restarts_algorithm();

namespace test {

TEST(GuideExample, IsTheFileThatIsCompiledHere) {
  const auto text_of = [](std::string_view path) {
    std::ostringstream text;
    text << std::ifstream(fixture(path)).rdbuf();
    return text.str();
  };
  const std::string source = text_of("../core/algorithms/restarts_example.cpp");
  const std::string block = "#include <flowlab/plugin.hpp>" + source.substr(source.find('\n'));
  EXPECT_NE(text_of("../../docs/adding-an-algorithm.md").find(block), std::string::npos);
}

TEST(GuideExample, FindsTheOptimaOfSmallModels) {
  const Algorithm restarts = restarts_algorithm();
  for (int seed = 0; seed < 20; ++seed) {
    Random random(seed);
    const Instance instance = random_model(random, 5, 3);
    const SolveOptions options{configure(restarts, {}, instance.shape()), iterations(100)};
    EXPECT_PRED2(agree, solve(instance, restarts, options).score.objective,
                 brute_force_optimum(instance));
  }
}

}  // namespace test
}  // namespace flowlab
