#include "flowlab/exact/no_wait/exact.hpp"

#include "flowlab/exact/no_wait/beam.hpp"
#include "flowlab/exact/no_wait/first_order.hpp"
#include "flowlab/exact/no_wait/prover.hpp"
#include "flowlab/exact/no_wait/subtours.hpp"
#include "flowlab/exact/no_wait/tours.hpp"

namespace flowlab {
namespace no_wait {
namespace {

/// Up to here the dynamic program is the surer way, should the assignment bound be weak.
constexpr int surely_programmable = 26;

void widen_until_proved(Pace& pace, const ArcCosts& arcs, double bytes) {
  const int rounds = affordable_rounds(arcs, pace.left());
  if (rounds == 0 || !pace.running()) return;
  Prover prover(pace, arcs);
  prover.ascend(first_ascent(rounds));
  const int widest = widest_beam(arcs.jobs(), bytes);
  for (int width = std::min(widest, 200); pace.running(); width = std::min(widest, 5 * width)) {
    prover.find_order(std::max(1, width / 5));
    prover.close_gap(width);
    if (width == widest) return;
    if (width >= 25 * arcs.jobs() || prover.far_off()) prover.refine();
  }
}

}  // namespace
}  // namespace no_wait

void solve_no_wait_exactly_within(Search& search, double bytes) {
  using namespace no_wait;
  const ArcCosts arcs(search.instance());
  start_search(search, arcs);
  Pace pace(search);
  if (!pace.running()) return;
  if (is_tour_problem(arcs)) {
    branch_on_subtours(pace, arcs, arcs.jobs() <= surely_programmable ? 1e8 : infinity, bytes);
  }
  widen_until_proved(pace, arcs, bytes);
}

// Small instances get more, because for them memory decides whether there is a proof.
void solve_no_wait_exactly(Search& search) {
  solve_no_wait_exactly_within(search, search.jobs() <= 100 ? 1e9 : 3e8);
}

}  // namespace flowlab
