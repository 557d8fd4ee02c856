#include "flowlab/solvers/no_wait/solver.hpp"

#include "flowlab/solvers/no_wait/beam/beam.hpp"
#include "flowlab/solvers/no_wait/proof/prover.hpp"
#include "flowlab/solvers/no_wait/proof/subtours.hpp"
#include "flowlab/solvers/no_wait/proof/tours.hpp"
#include "flowlab/solvers/no_wait/search/first_order.hpp"

namespace flowlab {
namespace no_wait {
namespace {

void widen_until_proved(Pace& pace, const ArcCosts& arcs, double bytes) {
  const int rounds = affordable_rounds(arcs, pace.left());
  if (rounds == 0 || !pace.running()) return;
  Prover prover(pace, arcs);
  prover.ascend(first_ascent(rounds));
  const int widest = widest_beam(arcs.jobs(), bytes);
  for (int width = std::min(widest, tuning::first_proof_width); pace.running();
       width = std::min(widest, tuning::proof_widening * width)) {
    prover.find_order(std::max(1, width / tuning::proof_widening));
    prover.close_gap(width);
    if (width == widest) return;
    if (width >= tuning::width_per_job_to_refine * arcs.jobs() || prover.far_off()) prover.refine();
  }
}

}  // namespace
}  // namespace no_wait

void solve_no_wait_exactly_within(Search& search, double bytes) {
  using namespace no_wait;
  const ArcCosts arcs(search.instance());
  const bool has_evaluator = start_search(search, arcs);
  Pace pace(search, tuning::scale);
  if (!pace.running()) return;
  if (is_tour_problem(arcs)) {
    const bool programmable = arcs.jobs() <= tuning::surely_programmable_jobs;
    branch_on_subtours(pace, arcs, programmable ? tuning::programmable_subtours_work : infinity,
                       bytes);
  }
  widen_until_proved(pace, arcs, bytes);
  if (pace.running() && pace.left() < infinity && (has_evaluator || affords_evaluator(search)))
    improve_no_wait(pace, arcs);
}

void solve_no_wait_exactly(Search& search) {
  using namespace no_wait::tuning;
  solve_no_wait_exactly_within(search,
                               search.jobs() <= small_proof_jobs ? small_proof_bytes : proof_bytes);
}

}  // namespace flowlab
