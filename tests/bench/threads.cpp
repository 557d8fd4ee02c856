// Several threads against one. It needs idle cores. Arguments: the threads, by default two, and a
// text that the algorithm and the model, as in "auto, no-wait", must hold.

#include <fmt/format.h>

#include <cmath>
#include <stdexcept>

#include "tests/support/figures.hpp"
#include "tests/support/models.hpp"

namespace flowlab::test {
namespace {

struct Case {
  const char* model;
  int jobs;
  const char* algorithm;
  double iterations;
};

constexpr Case cases[] = {
    {"permutation makespan", 100, "auto", 30'000},
    {"permutation makespan, setups", 200, "auto", 30'000},
    {"permutation flowtime", 100, "auto", 30'000},
    {"permutation makespan, setups", 20, "exact", 40'000},
    {"no-wait flowtime, setups, learning", 100, "auto", 20'000},
    {"no-wait flowtime, setups, learning", 200, "auto", 20'000},
    {"no-wait flowtime, setups, learning", 500, "auto", 20'000},
    {"permutation tardiness", 100, "auto", 20'000},
    {"permutation tardiness", 500, "auto", 20'000},
    {"blocking makespan", 100, "auto", 20'000},
    {"blocking makespan", 500, "auto", 30'000},
    {"no-idle flowtime", 100, "auto", 50'000},
    {"no-idle flowtime", 500, "auto", 50'000},
    {"makespan, factories", 100, "auto", 20'000},
    {"flowtime, factories", 100, "auto", 55'000},
    {"makespan, hybrid", 100, "auto", 13'000},
    {"permutation makespan", 100, "ga", 20'000},
    {"permutation makespan", 500, "ga", 6'000},
    {"no-wait flowtime, setups, learning", 100, "ga", 20'000},
    {"no-wait flowtime, setups, learning", 500, "ga", 3'000},
    {"permutation makespan", 100, "pso", 50'000},
    {"permutation makespan", 500, "pso", 10'000},
};

void speed_up(const Case& given, int threads) {
  const auto& [name, jobs, algorithm, count] = given;
  const Instance instance = named_model(name, jobs, 20);
  const Budget budget = iterations(count);
  // The cores' speed varies, so the two take turns and the best of each counts.
  double alone = HUGE_VAL;
  double together = HUGE_VAL;
  for (int turn = 0; turn < 2; ++turn) {
    const Solution one = run(instance, algorithm, budget);
    const Solution many = run(instance, algorithm, budget, {}, 1, threads);
    if (one.order != many.order || one.nodes != many.nodes ||
        std::fmax(one.lower_bound, 0) != std::fmax(many.lower_bound, 0)) {
      throw std::logic_error(fmt::format("threads changed the result of {}", name));
    }
    alone = std::min(alone, one.wall_seconds);
    together = std::min(together, many.wall_seconds);
  }
  print_at_least(fmt::format("`{}`, {}, {} x 20, {:.1f} s: {} threads against one", algorithm, name,
                             jobs, alone, threads),
                 alone / together, "times", 1.7);
}

}  // namespace
}  // namespace flowlab::test

// NOLINTNEXTLINE(bugprone-exception-escape): a failed benchmark may end loudly
int main(int count, char** arguments) {
  using namespace flowlab::test;
  const int threads = count > 1 ? std::stoi(arguments[1]) : 2;
  for (const Case& one : cases) {
    const std::string name = fmt::format("{}, {}, {}", one.algorithm, one.model, one.jobs);
    if (count < 3 || name.find(arguments[2]) != std::string::npos) speed_up(one, threads);
  }
}
