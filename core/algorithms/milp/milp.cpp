#include <algorithm>

#include "flowlab/algorithms/constructive/neh.hpp"
#include "flowlab/algorithms/milp/cbc.hpp"
#include "flowlab/algorithms/milp/formulation.hpp"
#include "flowlab/bounds/simple_bound.hpp"

namespace flowlab {
namespace {

#ifdef FLOWLAB_WITHOUT_CBC
constexpr bool has_cbc = false;
#else
constexpr bool has_cbc = true;
#endif

/// CBC searches; the proof is ours. It fixes the positions one by one, and drops a node only by a
/// dual bound that we have summed ourselves.
class CheckedMilp {
 public:
  CheckedMilp(Search& search, Deadline& deadline, LinearModel model, double scale)
      : search_(&search),
        deadline_(&deadline),
        scale_(scale),
        model_(std::move(model)),
        solver_(model_, search, deadline) {}

  void solve() {
    if (deadline_->passed()) return;
    const double root = relaxed_bound().value;
    search_->prove_bound(std::min(root, cutoff()) / scale_ * (1 - 1e-13));
    if (!deadline_->next_iteration()) return;
    const std::vector<double> values = solver_.search_tree(cutoff());
    if (!values.empty()) offer(order_of_solution(values, search_->jobs()));
    if (exhaust()) search_->prove_optimal();
  }

 private:
  double cutoff() const { return scale_ * search_->best_objective(); }

  DualBound relaxed_bound() { return dual_bound(model_, solver_.relax(cutoff()), ones_, cutoff()); }

  void offer(const Sequence& order) {
    if (is_permutation(order, search_->jobs())) {
      search_->offer(order, search_->evaluator().objective(order));
    }
  }

  /// Searches all orders that begin with prefix_. False if the budget ends it.
  bool exhaust() {
    const int jobs = search_->jobs();
    const int position = static_cast<int>(prefix_.size());
    if (position == jobs) {
      offer(prefix_);
      return true;
    }
    if (!deadline_->next_iteration()) return false;
    search_->count_nodes(1);
    const std::vector<double> bounds = bounds_of_next_jobs();
    for (Job job = 0; job < jobs; ++job) {
      if (!improves(bounds[job], cutoff()) || std::ranges::count(prefix_, job) > 0) continue;
      prefix_.push_back(job);
      ones_.push_back(placement_variable(job, position, jobs));
      solver_.set_lower_limit(ones_.back(), 1);
      if (!exhaust()) return false;
      solver_.set_lower_limit(ones_.back(), 0);
      ones_.pop_back();
      prefix_.pop_back();
    }
    return true;
  }

  std::vector<double> bounds_of_next_jobs() {
    const int jobs = search_->jobs();
    const int position = static_cast<int>(prefix_.size());
    std::vector<double> bounds(jobs);
    // Scoring the last few jobs in every order is cheaper than a linear program.
    if (jobs - position <= 3) return bounds;
    const DualBound bound = relaxed_bound();
    for (Job job = 0; job < jobs; ++job) {
      bounds[job] = bound.value + bound.penalties[placement_variable(job, position, jobs)];
    }
    return bounds;
  }

  Search* search_;
  Deadline* deadline_;
  double scale_;
  LinearModel model_;
  CbcSolver solver_;
  Sequence prefix_;
  /// The variables that put the prefix in place.
  std::vector<int> ones_;
};

bool wants_arc_costs(const Parameters& parameters) {
  return parameters.text("formulation") == "arcs";
}

bool wants_links(const Parameters& parameters) { return parameters.text("formulation") == "links"; }

void run_milp(Search& search) {
  search.prove_bound(simple_bound(search.instance()));
  const Sequence first =
      search.start().empty() ? neh_order(search, search.evaluator()).order : search.start();
  search.offer(first, search.evaluator().objective(first));
  search.mark_initial();
  const bool arc_costs = wants_arc_costs(search.parameters());
  const bool links = wants_links(search.parameters());
  Deadline deadline(search, coefficient_count(search.instance().shape(), arc_costs, links));
  if (search.proved() || deadline.passed()) return;
  const double scale = CbcSolver::objective_size / search.best_objective();
  // A ceiling of twice the first order's objective keeps huge times away from the simplex.
  LinearModel model = formulate(search.instance(), {arc_costs, 2 * search.best_objective(), scale,
                                                    [&] { return deadline.passed(); }, links});
  if (deadline.passed()) return;
  if constexpr (has_cbc) CheckedMilp(search, deadline, std::move(model), scale).solve();
}

std::optional<std::string> milp_refusal(const Shape& shape, const Parameters& parameters) {
  if (!has_cbc) {
    return "it needs the solver CBC, and this flowlab was built without it. Install CBC and build "
           "again with -DFLOWLAB_MILP=ON, or write the model for another solver with "
           "'flowlab instance --format lp'";
  }
  return formulation_refusal(shape, wants_arc_costs(parameters), wants_links(parameters));
}

}  // namespace

Algorithm milp_algorithm() {
  return {
      .name = "milp",
      .kind = Algorithm::Kind::exact,
      .summary = "The position-indexed integer program, solved by CBC: for small instances",
      .iteration = "one node, of CBC's tree or of the proof",
      .models = has_cbc ? "permutation and no-wait makespan, flowtime and due-date-cost, up to 25 "
                          "million coefficients"
                        : "none: built without CBC",
      .parameters = {ParameterSpec::choice(
          "formulation", {"arcs", "times", "links"},
          "costs on arcs (no-wait shop), far weaker completion times, or those with the "
          "setup-learning paper's still weaker links")},
      .takes_start = true,
      .replays_under_time_limit = false,
      .refusal = milp_refusal,
      .run = run_milp,
  };
}

}  // namespace flowlab
