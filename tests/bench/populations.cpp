// Scoring populations, and the scans of the models that have no wide kernel.

#include <fmt/format.h>

#include <algorithm>

#include "flowlab/algorithms/moves/insertion.hpp"
#include "tests/support/figures.hpp"
#include "tests/support/models.hpp"

namespace flowlab::test {
namespace {

constexpr double round_seconds = 0.01;

void population(std::string_view name, int jobs) {
  const Instance instance = named_model(name, jobs, 20);
  const std::string what = fmt::format("{}, {} x 20: ", name, jobs);
  Random random(1);
  std::vector<Sequence> orders(256);
  for (Sequence& order : orders) order = random_sequence(jobs, random);
  std::vector<double> values(orders.size());
  const auto evaluator = make_evaluator(instance);
  const double together =
      cpu_seconds_per_call([&] { evaluator->objectives(orders, values); }, round_seconds);
  const double alone = cpu_seconds_per_call(
      [&] {
        for (const Sequence& order : orders) evaluator->objective(order);
      },
      round_seconds);
  print_figure(what + "objectives", 256e-6 / together, "M orders/s");
  print_figure(what + "the same, against one order at a time", alone / together, "times");
  for (const std::string method : {"ga", "pso"}) {
    // Without the time before the search, in which ga's greedy start scores few orders.
    std::vector<Solution> runs;
    for (const int count : {1, (method == "ga" ? 1'500'000 : 500'000) / jobs})
      runs.push_back(run(instance, method, iterations(count)));
    print_figure(what + method,
                 1e-6 * static_cast<double>(runs[1].evaluations - runs[0].evaluations) /
                     (runs[1].cpu_seconds - runs[0].cpu_seconds),
                 "M orders/s");
  }
}

/// The best slots of eight jobs, each taken out of one order, as in a local search.
void scan(std::string_view name, int jobs) {
  const Instance instance = named_model(name, jobs, 20);
  Random random(1);
  const Sequence order =
      instance.release_dates.empty() ? random_sequence(jobs, random) : run(instance, "neh").order;
  Sequence moved = random_sequence(jobs, random);
  moved.resize(8);
  const auto evaluator = make_evaluator(instance);
  std::vector<Sequence> rests(moved.size(), order);
  for (int i = 0; i < 8; ++i) std::erase(rests[i], moved[i]);
  const double seconds = cpu_seconds_per_call(
      [&] {
        for (int i = 0; i < 8; ++i) evaluator->best_insertion(rests[i], moved[i]);
      },
      round_seconds);
  print_figure(fmt::format("{}, {} x 20: scan", name, jobs), 8e-6 * jobs / seconds, "M slots/s");
}

}  // namespace
}  // namespace flowlab::test

// With a number from 0 to 23, only that case runs, so that two builds can take short turns.
int main(int count, char** arguments) {  // NOLINT(bugprone-exception-escape): it may end loudly
  int number = 0;
  const auto is_chosen = [&] { return count == 1 || std::to_string(number++) == arguments[1]; };
  for (const int jobs : {100, 500}) {
    for (const char* name : {"permutation", "permutation, setups", "permutation, setups, learning",
                             "no-wait", "no-wait flowtime, setups, learning"}) {
      if (is_chosen()) flowlab::test::population(name, jobs);
    }
    for (const char* name :
         {"release dates", "no-idle, learning", "sum-of-times", "sum-of-times, flowtime",
          "sum-of-times, no-idle", "no-wait tardiness", "no-wait tardy-jobs"}) {
      if (is_chosen()) flowlab::test::scan(name, jobs);
    }
  }
}
