#include "flowlab/algorithms/auto/no_wait.hpp"

#include <cmath>

#include "flowlab/algorithms/auto/no_wait_polish.hpp"
#include "flowlab/algorithms/auto/no_wait_windows.hpp"
#include "flowlab/exact/no_wait/beam.hpp"
#include "flowlab/exact/no_wait/first_order.hpp"
#include "flowlab/exact/no_wait/prover.hpp"
#include "flowlab/exact/no_wait/subtours.hpp"
#include "flowlab/exact/no_wait/tours.hpp"

namespace flowlab {
namespace no_wait {
namespace {

constexpr double search_bytes = 2.6e8;

/// The assignment alone gives a fine order, so it may take most of a short budget. Cut short, it
/// still gives a bound.
void try_subtours(Pace& pace, const ArcCosts& arcs) {
  const double left = pace.left();
  if (distances_work(arcs) > 0.3 * left) return;
  const double root = distances_work(arcs) + assignment_work(arcs);
  const double most = root > left ? 0.3 * left : std::max(0.5 * left, 3 * root);
  // On a few jobs the dynamic program is the surer way, should the assignment bound be weak.
  branch_on_subtours(pace, arcs, std::min(most, 1e4 * std::pow(arcs.jobs(), 3)), search_bytes);
}

/// For when relaxing the whole instance would take too long, and for the end of a run.
void search_locally(Pace& pace, const ArcCosts& arcs, Polisher& polisher,
                    const Multipliers& multipliers, double work) {
  const double window_work = 2 * ascent_work(arcs, std::min(arcs.jobs(), 60), first_ascent(2));
  const double for_windows = 0.3 * work < window_work ? 0 : 0.3 * work;
  polisher.perturb(work - for_windows);
  reorder_windows(pace, arcs, multipliers, for_windows);
}

void polish_best(Search& search, Polisher& polisher) {
  polisher.polish({search.best(), search.best_objective()});
}

/// Rounds of growing effort, so that easy instances end early and hard ones get wide beams.
void close_in(Pace& pace, const ArcCosts& arcs, Prover& prover, Polisher& polisher) {
  const int jobs = arcs.jobs();
  const double least = least_dive_work(arcs);
  const double refining = ascent_work(arcs, jobs, further_ascent) + certifying_work(arcs);
  double width = 0;
  for (double effort = 2 * least; pace.running(); effort *= 4) {
    // Dives ask no clock, so leave room for a machine that slows down.
    effort = std::min(effort, 0.4 * pace.left());
    if (effort > (prover.far_off() ? 0.7 : 2) * refining) prover.refine();
    const double wider =
        std::min<double>(effort / jobs / work_per_state, widest_beam(jobs, search_bytes));
    if (jobs <= 120 && wider > 1.5 * width + 1) prover.close_gap(static_cast<int>(width = wider));
    if (!pace.running() || pace.left() < 0.7 * least) return;
    const double work = std::min(std::max(effort, 1.3 * least), 0.4 * pace.left());
    for (Candidate& found : run_dives(pace, arcs, prover.multipliers(), work, search_bytes)) {
      polisher.polish(std::move(found));
    }
    search_locally(pace, arcs, polisher, prover.multipliers(), 0.15 * effort);
  }
}

/// Returns the multipliers.
Multipliers relax_and_search(Pace& pace, const ArcCosts& arcs, Polisher& polisher, int rounds) {
  Prover prover(pace, arcs);
  prover.ascend(first_ascent(rounds));
  const double states = 0.1 * pace.left() / work_per_state / arcs.jobs();
  prover.find_order(static_cast<int>(std::clamp(states, 10.0, 2.0 * arcs.jobs() + 10)));
  polish_best(pace.search(), polisher);
  if (certifying_work(arcs) < 0.8 * pace.left()) prover.certify();
  close_in(pace, arcs, prover, polisher);
  return prover.multipliers();
}

}  // namespace
}  // namespace no_wait

void solve_no_wait(Search& search) {
  using namespace no_wait;
  const ArcCosts arcs(search.instance());
  const bool has_evaluator = start_search(search, arcs);
  Pace pace(search);
  if (!pace.running()) return;
  if (is_tour_problem(arcs)) try_subtours(pace, arcs);
  if (!pace.running() || !(has_evaluator || affords_evaluator(search))) return;
  Polisher polisher(pace);
  polisher.polish({search.best(), search.best_objective()}, 2);
  Multipliers multipliers;
  const int rounds = affordable_rounds(arcs, pace.left());
  if (rounds > 0 && pace.running()) multipliers = relax_and_search(pace, arcs, polisher, rounds);
  polish_best(search, polisher);
  while (pace.running()) {
    search_locally(pace, arcs, polisher, multipliers, std::max(1e6, 0.4 * pace.left()));
  }
}

}  // namespace flowlab
