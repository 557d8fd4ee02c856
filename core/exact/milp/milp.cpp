#include <cmath>

#include "flowlab/algorithms/constructive/neh.hpp"
#include "flowlab/exact/bounds/simple_bound.hpp"
#include "flowlab/exact/milp/cbc.hpp"
#include "flowlab/exact/milp/formulation.hpp"

namespace flowlab {
namespace {

/// CBC's word is taken for a proof only if our own value of its order agrees this closely.
constexpr double proof_tolerance = 5e-10;
/// What a bound gives up for the tolerances of CBC's linear programs.
constexpr double bound_margin = 1e-6;

bool wants_arc_costs(const Parameters& parameters) {
  return parameters.text("formulation") == "arcs";
}

void run_milp(Search& search) {
  const Instance& instance = search.instance();
  const auto offer = [&](const Sequence& order) {
    search.offer(order, search.evaluator().objective(order));
  };
  search.prove_bound(simple_bound(instance));
  offer(search.start().empty() ? neh_order(search, search.evaluator()).order : search.start());
  search.mark_initial();
  if (search.proved() || search.out_of_time()) return;

  // CBC's tolerances are absolute, so every instance is brought to the same size.
  const double first = search.best_objective();
  const Formulation formulation{wants_arc_costs(search.parameters()), 2 * first,
                                cbc_objective_size / first};
  const CbcOutcome outcome =
      solve_with_cbc(formulate(instance, formulation), cbc_objective_size * (1 - 1e-11), search);
  if (!outcome.values.empty()) {
    const Sequence order = order_of_solution(outcome.values, instance.jobs);
    if (is_permutation(order, instance.jobs)) offer(order);
  }
  const double bound = outcome.bound / formulation.scale;
  const double best = search.best_objective();
  if (outcome.complete && std::abs(best - bound) <= proof_tolerance * best) {
    search.prove_optimal();
  } else if (bound - bound_margin * first < best) {
    search.prove_bound(bound - bound_margin * first);
  }
}

std::optional<std::string> milp_refusal(const Shape& shape, const Parameters& parameters) {
  if (wants_arc_costs(parameters) && shape.problem.shop != Shop::no_wait) {
    return "the formulation arcs needs the no-wait shop";
  }
  return formulation_refusal(shape, wants_arc_costs(parameters));
}

}  // namespace

Algorithm milp_algorithm() {
  return {
      .name = "milp",
      .kind = Algorithm::Kind::exact,
      .summary = "The position-indexed integer program, solved by CBC: for up to about 12 jobs",
      .iteration = "one node of CBC's tree",
      .models = "all, up to 25 million coefficients",
      .parameters = {ParameterSpec::choice(
          "formulation", {"times", "arcs"},
          "times: the papers' completion times; arcs: costs on arcs, tighter but no-wait only")},
      .takes_start = true,
      .replays_under_time_limit = false,
      .refusal = milp_refusal,
      .run = run_milp,
  };
}

}  // namespace flowlab
