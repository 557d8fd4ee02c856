// The manual's example built in, for comparing it with the same source as a plugin.
// Usage: bench_restarts INSTANCE ITERATIONS SEED [OPTION VALUE]...
#include <fmt/format.h>

#include "flowlab/instances/builtin.hpp"
#include "tests/core/algorithms/restarts_example.cpp"  // NOLINT(bugprone-suspicious-include)

int main(int argc, char** argv) {
  using namespace flowlab;
  if (argc < 4) return 2;
  Instance instance = builtin_instance(argv[1]);
  for (int i = 4; i + 1 < argc; i += 2) set_problem_option(instance.problem, argv[i], argv[i + 1]);
  const Algorithm restarts = restarts_algorithm();
  const Solution solution = solve(instance, restarts,
                                  {.parameters = configure(restarts, {}, instance.shape()),
                                   .budget = Budget::make("iterations", std::stod(argv[2])),
                                   .seed = std::stoull(argv[3])});
  fmt::print("{{\"sequence\": [{}], \"evaluations\": {}, \"cpu_seconds\": {}}}\n",
             sequence_text(solution.order, ','), solution.evaluations, solution.cpu_seconds);
}
