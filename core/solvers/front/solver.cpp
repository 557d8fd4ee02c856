#include "flowlab/solvers/solver.hpp"

#include <algorithm>

#include "flowlab/bounds/path_bound.hpp"
#include "flowlab/kernels/front/earliness.hpp"
#include "flowlab/solvers/blocking/annealing.hpp"
#include "flowlab/solvers/front/beam_series.hpp"
#include "flowlab/solvers/front/first_order.hpp"
#include "flowlab/solvers/front/tree.hpp"
#include "flowlab/solvers/front/tuning.hpp"
#include "flowlab/solvers/front/walk.hpp"

namespace flowlab {
namespace front {
namespace {

Pace begin_run(Search& search) {
  offer_first_order(search);
  search.mark_initial();
  if (!search.out_of_time()) search.prove_bound(root_bound(search.instance()));
  return {search, tuning::scale};
}

/// What a proof needs first is a good order. The work for one grows steeply with the jobs.
double work_before_proof(Search& search, Pace& pace) {
  return std::min(tuning::exact_search_share * pace.budget(),
                  0.2 * search.instance().machines * std::pow(search.jobs(), 5));
}

void raise_bound(Search& search, Pace& pace, double share) {
  const Shape shape = search.instance().shape();
  const double work = share * pace.budget();
  if (!pace.running() || !PathBound::applies(shape) || PathBound::first_nanoseconds(shape) > work)
    return;
  PathBound bound(search.instance(), search.threads());
  const double until = pace.spent() + work;
  while (!bound.settled() && pace.spent() < until && pace.spend(bound.run(tuning::step))) {
    search.prove_bound(bound.bound());
  }
}

void anneal_blocking(Search& search, Pace& pace) {
  run_beams(search, pace, blocking::beams_share(search));
  if (!pace.running()) return;
  blocking::anneal_order(search);
  pace.catch_up();
  // A walk of finite work stays cold.
  walk_greedily(search, pace, pace.budget());
}

void search_order(Search& search) {
  Pace pace = begin_run(search);
  if (search.jobs() <= tuning::small_jobs) {
    walk_greedily(search, pace, work_before_proof(search, pace));
    search_tree(search, pace, tuning::small_proof_share * pace.budget());
  }
  walk_greedily(search, pace, tuning::first_walk_share * pace.budget());
  raise_bound(search, pace, tuning::bound_share);
  if (blocking::suits_annealing(search)) {
    anneal_blocking(search, pace);
  } else {
    run_beams(
        search, pace,
        search.jobs() <= tuning::few_jobs ? tuning::beams_share_of_few_jobs : tuning::beams_share);
  }
  walk_greedily(search, pace, INFINITY);
}

void prove_order(Search& search) {
  Pace pace = begin_run(search);
  if (search.budget().kind != Budget::Kind::none && search.jobs() > tuning::few_jobs / 2) {
    run_beams(search, pace, tuning::exact_search_share);
  }
  walk_greedily(search, pace, work_before_proof(search, pace));
  // A bound short of a proof matters only to a run that can be cut off.
  if (search.budget().kind != Budget::Kind::none && search.jobs() > tuning::small_jobs)
    raise_bound(search, pace, tuning::exact_bound_share);
  search_tree(search, pace, INFINITY);
  // Only if there are too many jobs for a tree.
  walk_greedily(search, pace, INFINITY);
}

void walk_alone(Search& search) {
  offer_first_order(search);
  search.mark_initial();
  Pace pace(search, tuning::scale);
  walk_greedily(search, pace, INFINITY);
}

}  // namespace
}  // namespace front

Solver earliness_solver() {
  return {earliness_coverage(), front::walk_alone, fallback_solver().prove};
}

Solver front_solver() {
  // Not front_coverage(): RestBound and the tree need more of a model than that it has fronts.
  const Coverage coverage{
      .shops = {Shop::permutation, Shop::no_wait, Shop::blocking, Shop::no_idle},
      .objectives = {Objective::makespan, Objective::flowtime, Objective::weighted_flowtime,
                     Objective::tardiness, Objective::weighted_tardiness, Objective::max_tardiness,
                     Objective::tardy_jobs},
      .features = {Feature::release_dates, Feature::positional_curves, Feature::sum_of_times_curves,
                   Feature::setups, Feature::sublots, Feature::setup_every_sublot}};
  return {coverage, front::search_order, front::prove_order};
}

}  // namespace flowlab
