#include "flowlab/algorithms/neighbourhood/annealing.hpp"
#include "flowlab/algorithms/population/first_population.hpp"
#include "flowlab/algorithms/population/size_class.hpp"

namespace flowlab {
namespace {

void run_sa(Search& search) {
  const double cooling = search.parameters().real("cooling");
  const double steps = iteration_limit(
      search, "steps", setup_learning_sizes.values(25, 40, 45)(search.instance().shape()));
  Annealing annealing(search, {Change::Kind::swap, Change::Kind::reversal});
  auto population = first_population(search, search.parameters().integer("population"),
                                     search.parameters().text("init") == "greedy");
  if (population.empty()) return;
  double temperature = annealing.begin(std::move(population));
  while (static_cast<double>(search.iterations()) < steps && search.next_iteration()) {
    annealing.step(temperature);
    temperature *= cooling;
  }
}

}  // namespace

Algorithm sa_algorithm() {
  using Spec = ParameterSpec;
  const SizeClasses sizes = setup_learning_sizes;
  return {
      .name = "sa",
      .summary = "Simulated annealing of a population: greedy start, swaps and reversals",
      .iteration = "one temperature: population x moves neighbours",
      .parameters =
          {
              Spec::integer("population", 0, {1, 100'000}, "members")
                  .by_size(sizes.values(30, 30, 60))
                  .tuned_in(20, 60),
              Spec::integer("moves", 0, {1, 100'000}, "neighbours of a member per temperature")
                  .by_size(sizes.values(15, 25, 25))
                  .tuned_in(15, 25),
              Spec::integer("steps", 0, {0, 1e9},
                            "stop after so many temperatures; with no budget, 25, 40 or 45 by size")
                  .unset_by_default(),
              Spec::real("cooling", 0, {0, 1}, "each temperature, as a share of the one before")
                  .by_size(sizes.values(0.97, 0.95, 0.99))
                  .tuned_in(0.95, 0.99),
              annealing_selection(),
              Spec::choice("init", {"greedy", "random"},
                           "the first population: that of ga, or random orders alone")
                  .added_later(),
          },
      .takes_start = true,
      .stops_by_itself = true,
      .refusal = annealing_refusal,
      .run = run_sa,
  };
}

}  // namespace flowlab
