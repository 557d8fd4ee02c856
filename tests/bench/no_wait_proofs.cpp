// How long `exact` takes to prove no-wait optima.
#include <fmt/format.h>

#include <algorithm>
#include <utility>

#include "flowlab/instances/best_known.hpp"
#include "flowlab/instances/builtin.hpp"
#include "flowlab/instances/generator.hpp"
#include "flowlab/instances/key.hpp"
#include "tests/support/figures.hpp"
#include "tests/support/models.hpp"

namespace flowlab::test {
namespace {

struct Proofs {
  int tried = 0;
  int proved = 0;
  double total_seconds = 0;
  double longest_seconds = 0;

  void add(const Solution& solution) {
    ++tried;
    proved += solution.optimal ? 1 : 0;
    total_seconds += solution.cpu_seconds;
    longest_seconds = std::max(longest_seconds, solution.cpu_seconds);
  }

  void print(std::string_view what, double most_seconds) const {
    print_at_least(fmt::format("{}: proved", what), proved, "", tried);
    print_at_most(fmt::format("{}: slowest", what), longest_seconds, "s", most_seconds);
  }
};

Solution prove(const Instance& instance) { return run(instance, "exact", seconds(15)); }

void learn_forget_proofs() {
  Proofs proofs;
  for (const char* set : {"SDST10", "SDST50", "SDST100", "SDST125"}) {
    for (const auto& name : builtin_names(fmt::format("{}_ta001..030", set))) {
      Instance instance = builtin_instance(name);
      instance.problem = {Shop::no_wait, Objective::flowtime, Curve::parse("learn-forget")};
      proofs.add(prove(instance));
    }
  }
  proofs.print("no-wait flowtime with learn-forget, 20-job SDST", 1);
}

void setup_learning_proofs() {
  const std::pair<int, int> sizes[] = {{5, 8},  {7, 5},  {8, 3},  {8, 6},   {9, 6},   {10, 5},
                                       {11, 3}, {12, 4}, {15, 5}, {18, 5},  {14, 7},  {13, 8},
                                       {21, 4}, {22, 5}, {25, 4}, {20, 6},  {28, 5},  {30, 6},
                                       {32, 7}, {34, 8}, {36, 9}, {38, 10}, {40, 11}, {45, 12}};
  const Recipe recipe{.processing = {30, 50},
                      .setups = {{10, 20}},
                      .first_setups = true,
                      .setup_learning_a = {{-0.4, 0}},
                      .setup_learning_floor = 0.7};
  Proofs proofs;
  for (const auto& [jobs, machines] : sizes) {
    for (int index = 1; index <= 5; ++index) {
      Instance instance = generate_instance(recipe, jobs, machines, index);
      instance.problem.shop = Shop::no_wait;
      proofs.add(prove(instance));
    }
  }
  proofs.print("setup-learning paper's sizes, 5 instances each", 10);
}

void lot_streaming_proofs() {
  Recipe recipe{.processing = {1, 50}, .setups = {{1, 50}}, .first_setups = true};
  Proofs proofs;
  for (const int jobs : {3, 5, 7, 10, 12, 15, 18, 20}) {
    for (const int machines : {3, 5}) {
      for (const int sublots : {3, 5, 7}) {
        Instance instance = generate_instance(recipe, jobs, machines, sublots);
        instance.problem = {.shop = Shop::no_wait,
                            .learning = Curve::parse("power:a=-0.3,floor=0.7"),
                            .sublots = sublots};
        proofs.add(prove(instance));
      }
    }
  }
  proofs.print("lot-streaming paper's sizes", 10);
}

void makespan_proofs() {
  Proofs all;
  Proofs largest;
  int contradicted = 0;
  for (const char* set : {"taillard", "SDST10", "SDST50", "SDST100", "SDST125"}) {
    for (const auto& name : builtin_names(set)) {
      Instance instance = builtin_instance(name);
      instance.problem.shop = Shop::no_wait;
      const Solution solution = prove(instance);
      all.add(solution);
      if (instance.jobs == 500) largest.add(solution);
      const auto known = best_known(builtin_key(name), instance.problem);
      if (known && known->value != solution.score.objective) ++contradicted;
    }
  }
  print_at_least("no-wait makespan, built-in instances: proved", all.proved, "", all.tried);
  print_at_most("no-wait makespan: differ from the published optimum", contradicted, "", 0);
  print_at_most("no-wait makespan, 500 jobs: mean", largest.total_seconds / largest.tried, "s", 1);
  print_figure("no-wait makespan: slowest", all.longest_seconds, "s");
}

}  // namespace
}  // namespace flowlab::test

int main() {
  flowlab::test::learn_forget_proofs();
  flowlab::test::setup_learning_proofs();
  flowlab::test::lot_streaming_proofs();
  flowlab::test::makespan_proofs();
}
