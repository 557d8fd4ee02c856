#include "flowlab/algorithms/neighbourhood/vns.hpp"

#include <array>
#include <cmath>

#include "flowlab/algorithms/neighbourhood/annealing.hpp"
#include "flowlab/algorithms/neighbourhood/tabu.hpp"
#include "flowlab/algorithms/population/size_class.hpp"

namespace flowlab {
namespace {

constexpr std::array vns_kinds = {Change::Kind::swap, Change::Kind::shift, Change::Kind::reversal};

void run_vns_sa(Search& search) {
  const Parameters& parameters = search.parameters();
  const int steps = parameters.integer("local_steps");
  const double boltzmann = parameters.real("boltzmann");
  const bool geometric = parameters.text("schedule") == "geometric";
  const double cooling = geometric ? parameters.real("cooling") : 0;
  Annealing annealing(search, {vns_kinds.begin(), vns_kinds.end()});
  variable_neighbourhood_search(search, [&](const Candidate& shaken) {
    double temperature = annealing.begin_around(shaken);
    for (int step = 1; step <= steps && annealing.step(boltzmann * temperature); ++step) {
      // Logarithmic: t_i = t_(i-1) / ln i.
      temperature = geometric ? temperature * cooling : temperature / std::log(step + 1);
    }
    return annealing.best();
  });
}

void run_vns_ts(Search& search) {
  const int steps = search.parameters().integer("local_steps");
  TabuSearch tabu(search);
  variable_neighbourhood_search(
      search, [&](const Candidate& shaken) { return tabu.improve(shaken, steps); });
}

}  // namespace

void variable_neighbourhood_search(Search& search,
                                   const std::function<Candidate(const Candidate&)>& local_search) {
  const auto scored = [&](const Sequence& order) {
    Candidate candidate{order, search.evaluator().objective(order)};
    search.offer(order, candidate.objective);
    return candidate;
  };
  Candidate incumbent = scored(
      search.start().empty() ? random_sequence(search.jobs(), search.random()) : search.start());
  search.mark_initial();
  std::size_t k = 0;
  while (search.next_iteration()) {
    Sequence shaken = incumbent.order;
    random_change(vns_kinds[k], search.jobs(), search.random()).apply_to(shaken);
    Candidate found = local_search(scored(shaken));
    if (improves(found.objective, incumbent.objective)) {
      incumbent = std::move(found);
      k = 0;
    } else {
      k = (k + 1) % vns_kinds.size();
    }
  }
}

Algorithm vns_sa_algorithm() {
  using Spec = ParameterSpec;
  const SizeClasses sizes = lot_streaming_sizes;
  return {
      .name = "vns-sa",
      .summary = "Variable neighbourhood search with simulated annealing as its local search",
      .iteration = "one shake and one whole annealing",
      .parameters =
          {
              Spec::integer("population", 0, {1, 100'000}, "members of the annealing")
                  .by_size(sizes.values(5, 7, 15))
                  .tuned_in(5, 15),
              Spec::integer("local_steps", 0, {1, 1e6}, "temperatures of one annealing")
                  .by_size(sizes.values(5, 15, 15))
                  .tuned_in(5, 25),
              Spec::integer("moves", 0, {1, 100'000}, "neighbours of a member per temperature")
                  .by_size(sizes.values(10, 20, 20))
                  .tuned_in(10, 30),
              Spec::choice("schedule", {"geometric", "logarithmic"}, "how the temperature falls"),
              Spec::real("cooling", 0.999, {0, 1}, "each temperature, as a share of the one before")
                  .only_when("schedule", {"geometric"})
                  .tuned_in(0.9, 0.999),
              Spec::real("boltzmann", 1, {0, 1e6}, "K in exp(-rise / (K x temperature))")
                  .tuned_in(0.1, 2),
              annealing_selection(),
          },
      .takes_start = true,
      .refusal = annealing_refusal,
      .run = run_vns_sa,
  };
}

Algorithm vns_ts_algorithm() {
  return {
      .name = "vns-ts",
      .summary = "Variable neighbourhood search with tabu search as its local search",
      .iteration = "one shake and one whole tabu search",
      .parameters = {ParameterSpec::integer("local_steps", 0, {1, 1e6}, "steps of one tabu search")
                         .by_size(lot_streaming_sizes.values(20, 40, 100))
                         .tuned_in(20, 100)},
      .takes_start = true,
      .refusal = [](const Shape& shape,
                    const Parameters&) { return population_refusal(shape, 4.0 * shape.jobs); },
      .run = run_vns_ts,
  };
}

}  // namespace flowlab
