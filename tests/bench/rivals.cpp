// Whether `auto` is behind any other algorithm on any kind of model. Arguments: the time factor, by
// default 2, and a text that the model's name must hold.

#include <fmt/format.h>

#include <algorithm>
#include <cmath>

#include <numeric>
#include "flowlab/algorithms/registry.hpp"
#include "flowlab/model/input_error.hpp"
#include "tests/support/figures.hpp"
#include "tests/support/models.hpp"

namespace flowlab::test {
namespace {

constexpr int seeds = 4;
constexpr int finalists = 2;

struct Standing {
  std::string name;
  std::vector<double> values;

  double mean() const { return std::accumulate(values.begin(), values.end(), 0.0) / seeds; }
  double variance() const {
    double squares = 0;
    for (const double value : values) squares += (value - mean()) * (value - mean());
    return squares / (seeds - 1);
  }
};

/// All rivals get one seed, and only the best of them more.
void compare(const std::string& model, const Instance& instance, double time_factor) {
  const Budget budget = seconds(time_factor * instance.jobs * instance.machines / 2000);
  const auto add_run = [&](Standing& one) {
    one.values.push_back(
        run(instance, one.name, budget, {}, 1 + one.values.size()).score.objective);
  };
  std::vector<Standing> field;
  for (const Algorithm& algorithm : all_algorithms()) {
    if (algorithm.name == "auto" || algorithm.kind == Algorithm::Kind::exact) continue;
    try {
      Standing rival{algorithm.name};
      add_run(rival);
      field.push_back(rival);
    } catch (const InputError&) {
      // It is not for this model.
    }
  }
  std::ranges::stable_sort(field, {}, &Standing::values);
  field.resize(finalists);
  field.push_back({"auto"});
  for (Standing& one : field) {
    while (one.values.size() < seeds) add_run(one);
  }
  const Standing& ours = field.back();
  const Standing& best =
      *std::ranges::min_element(field.begin(), field.end() - 1, {}, &Standing::mean);
  const double percent = 100 / std::max(1e-9, best.mean());
  // The target is the standard deviation of the difference between two single runs.
  print_at_most(fmt::format("{}: `auto` behind `{}`", model, best.name),
                percent * (ours.mean() - best.mean()), "%",
                percent * std::sqrt(ours.variance() + best.variance()) + 1e-7);
}

}  // namespace
}  // namespace flowlab::test

// NOLINTNEXTLINE(bugprone-exception-escape): a failed benchmark may end loudly
int main(int count, char** arguments) {
  using namespace flowlab::test;
  const double time_factor = count > 1 ? std::stod(arguments[1]) : 2;
  std::vector<std::string> models;
  for (const std::string shop : {"permutation", "no-wait", "blocking", "no-idle"}) {
    for (const char* kind :
         {"makespan", "makespan, setups", "makespan, learning", "makespan, release dates",
          "makespan, sum-of-times", "makespan, sublots", "flowtime", "flowtime, setups, learning",
          "weighted-flowtime, release dates", "tardiness", "weighted-tardiness, setups",
          "max-tardiness", "tardy-jobs", "earliness-tardiness", "makespan, factories",
          "flowtime, factories", "tardy-jobs, factories"})
      models.push_back(shop + ", " + kind);
  }
  for (const char* kind : {"makespan", "flowtime", "makespan, setups", "tardiness", "tardy-jobs"})
    models.push_back(std::string("hybrid, ") + kind);
  for (const std::string& model : models) {
    if (count > 2 && model.find(arguments[2]) == std::string::npos) continue;
    compare(model, named_model(model, count > 3 ? std::stoi(arguments[3]) : 60, 10), time_factor);
  }
}
