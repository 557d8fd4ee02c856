#include "flowlab/solvers/no_wait/solver.hpp"

#include <atomic>
#include <cmath>

#include "flowlab/solvers/no_wait/beam/beam.hpp"
#include "flowlab/solvers/no_wait/proof/prover.hpp"
#include "flowlab/solvers/no_wait/proof/subtours.hpp"
#include "flowlab/solvers/no_wait/proof/tours.hpp"
#include "flowlab/solvers/no_wait/search/dives.hpp"
#include "flowlab/solvers/no_wait/search/first_order.hpp"
#include "flowlab/solvers/no_wait/search/polish.hpp"

namespace flowlab {
namespace no_wait {
namespace {

/// The assignment alone gives a fine order, so it may take most of a short budget. Cut short, it
/// still gives a bound.
void try_subtours(Pace& pace, const ArcCosts& arcs) {
  const double left = pace.left();
  const double cut_short = tuning::cut_short_subtours_share * left;
  if (distances_work(arcs) > cut_short) return;
  const double root = distances_work(arcs) + assignment_work(arcs);
  const double most = root > left ? cut_short : std::max(tuning::subtours_share * left, 3 * root);
  const double enough = tuning::subtours_work_per_cubed_job * std::pow(arcs.jobs(), 3);
  branch_on_subtours(pace, arcs, std::min(most, enough), tuning::search_bytes);
}

/// For when relaxing the whole instance would take too long, and for the end of a run.
void search_locally(Pace& pace, const ArcCosts& arcs, LocalSearch& local,
                    const Multipliers& multipliers, double work) {
  const int size = std::min(arcs.jobs(), (tuning::smallest_window + tuning::largest_window) / 2);
  const double offered = tuning::windows_share * work;
  const double for_windows = offered < 2 * ascent_work(arcs, size, first_ascent(2)) ? 0 : offered;
  local.perturb(work - for_windows);
  reorder_windows(pace, arcs, multipliers, for_windows);
}

/// With a width of 0, there is no attempt at a proof.
void prove_and_dive(Pace& pace, Prover& prover, int width, Dives& dives) {
  const int first_dive = width > 0 ? 1 : 0;
  if (width > 0) prover.certify();
  BeamResult attempt;
  std::atomic<bool> proved = false;
  const auto run = [&](int task, Pace& own) {
    if (task < first_dive) {
      attempt = prover.search_gap(own, width);
      proved = prover.is_proof(attempt);
    } else if (!proved) {
      dives.run(task - first_dive, own, prover.multipliers());
    }
  };
  pace.side_by_side(first_dive + dives.count(), run, [&] {
    if (width > 0) prover.conclude(attempt);
    // After a proof, which dives have run depends on the threads.
    if (!proved) dives.report();
  });
}

/// Rounds of growing effort, so that easy instances end early and hard ones get wide beams.
void close_in(Pace& pace, const ArcCosts& arcs, Prover& prover, LocalSearch& local) {
  const int jobs = arcs.jobs();
  const double least = least_dive_work(arcs);
  const double refining = ascent_work(arcs, jobs, tuning::further_ascent) + certifying_work(arcs);
  double width = 0;
  for (double effort = tuning::first_round_dives * least; pace.running();
       effort *= tuning::round_growth) {
    effort = std::min(effort, tuning::round_share * pace.left());
    const double times =
        prover.far_off() ? tuning::effort_to_refine_far_off : tuning::effort_to_refine;
    if (effort > times * refining) prover.refine();
    const double wider =
        std::min<double>(effort / jobs / work_per_state, widest_beam(jobs, tuning::search_bytes));
    const bool proves =
        jobs <= tuning::most_jobs_for_proof && wider > tuning::least_proof_widening * width + 1;
    if (proves) width = wider;
    const double left = pace.left() - (proves ? width * jobs * work_per_state : 0);
    const bool is_last = !pace.running() || left < tuning::last_round_dives * least;
    const double work = std::min(std::max(effort, pace.tracks() * tuning::fewest_dives * least),
                                 tuning::round_share * left);
    Dives dives(pace, arcs, is_last ? 0 : work, tuning::search_bytes);
    prove_and_dive(pace, prover, proves ? static_cast<int>(width) : 0, dives);
    if (is_last) return;
    search_locally(pace, arcs, local, prover.multipliers(), tuning::local_search_share * effort);
  }
}

/// Returns the multipliers.
Multipliers relax_and_search(Pace& pace, const ArcCosts& arcs, LocalSearch& local, int rounds) {
  // The multipliers give no order until they are done, and the run may be stopped before.
  const double budget = pace.left();
  if (ascent_work(arcs, arcs.jobs(), first_ascent(rounds)) > tuning::long_ascent_share * budget) {
    local.perturb(tuning::opening_search_share * budget);
    pace.interleave(tuning::interleaved_search_share, [&](double work) { local.perturb(work); });
  }
  Prover prover(pace, arcs);
  prover.ascend(first_ascent(rounds));
  pace.interleave(0);
  const double states = tuning::first_beam_share * pace.left() / work_per_state / arcs.jobs();
  prover.find_order(static_cast<int>(std::clamp(states, 10.0, 2.0 * arcs.jobs() + 10)));
  if (certifying_work(arcs) < tuning::certifying_share * pace.left()) prover.certify();
  local.polish();
  close_in(pace, arcs, prover, local);
  return prover.multipliers();
}

}  // namespace
}  // namespace no_wait

void improve_no_wait(Pace& pace, const ArcCosts& arcs) {
  using namespace no_wait;
  LocalSearch local(pace);
  local.polish(2);
  Multipliers multipliers;
  const int rounds = affordable_rounds(arcs, pace.left());
  if (rounds > 0 && pace.running()) multipliers = relax_and_search(pace, arcs, local, rounds);
  local.polish();
  while (pace.running()) {
    search_locally(pace, arcs, local, multipliers,
                   std::max(tuning::least_local_search, tuning::round_share * pace.left()));
  }
}

void solve_no_wait(Search& search) {
  using namespace no_wait;
  const ArcCosts arcs(search.instance());
  const bool has_evaluator = start_search(search, arcs);
  Pace pace(search, tuning::scale);
  if (!pace.running()) return;
  if (is_tour_problem(arcs)) try_subtours(pace, arcs);
  if (pace.running() && (has_evaluator || affords_evaluator(search))) improve_no_wait(pace, arcs);
}

}  // namespace flowlab
