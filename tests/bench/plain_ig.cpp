// The plain scalar `ig` as a `command` algorithm, for quality.py: INSTANCE SEED SECONDS.

#include <fmt/format.h>

#include "flowlab/instances/load.hpp"
#include "flowlab/search/solve.hpp"
#include "tests/support/plain_scalar_ig.hpp"

int main(int count, char** words) {  // NOLINT(bugprone-exception-escape): the runner records it
  using namespace flowlab;
  if (count != 4) return 2;
  const Instance instance = load_instance(words[1]).instance;
  const Algorithm ig = test::plain_scalar_ig();
  const SolveOptions options{configure(ig, {}, instance.shape()),
                             Budget::make("seconds", std::stod(words[3])), std::stoull(words[2])};
  fmt::print("{}\n", sequence_text(solve(instance, ig, options).order));
}
