#include "flowlab/solvers/no_wait/proof/prover.hpp"

#include <cmath>

#include "flowlab/solvers/no_wait/bound/first_multipliers.hpp"

namespace flowlab::no_wait {

// A window of all positions numbers the jobs as the instance does, so its paths are orders.
Prover::Prover(Pace& pace, const ArcCosts& arcs)
    : pace_(&pace),
      rounding_(arcs),
      window_(arcs, pace.search().best(), 0, arcs.jobs()),
      relaxation_(pace, window_, first_multipliers(pace, window_)) {}

void Prover::ascend(const Ascent& ascent) {
  certified_ = false;
  window_.set_path(pace_->search().best());
  relaxation_.ascend(ascent);
}

bool Prover::far_off() const {
  return long_steps_pay_ && bound_ < tuning::far_off_bound * pace_->search().best_objective();
}

void Prover::refine() {
  const bool far = far_off();
  if (!far && !short_steps_pay_) return;
  const double before = bound_;
  ascend(far ? first_ascent(4) : tuning::further_ascent);
  certify();
  const double gap = pace_->search().best_objective() - before;
  const bool paid = bound_ - before > tuning::worthwhile_gap_share * gap;
  (far ? long_steps_pay_ : short_steps_pay_) = paid;
}

void Prover::find_order(int width) { offer(relaxation_.find_path(width)); }

void Prover::certify() {
  if (certified_ || !pace_->running() || !relaxation_.price(Precision::exact)) return;
  certified_ = true;
  bound_ = rounding_.bound(relaxation_.value(), magnitude());
  pace_->search().prove_bound(bound_);
}

void Prover::close_gap(int width) {
  certify();
  if (pace_->running()) conclude(search_gap(*pace_, width));
}

BeamResult Prover::search_gap(Pace& pace, int width) {
  const Guide guide{&multipliers(), &relaxation_.to_go(), Precision::exact};
  const double cutoff = rounding_.cutoff(pace_->search().best_objective(), magnitude());
  return run_beam(pace, window_, guide, cutoff, width);
}

bool Prover::is_proof(const BeamResult& result) const {
  double best = pace_->search().best_objective();
  if (!result.path.empty()) best = std::min(best, window_.objective(result.path));
  return result.lowest_dropped >= rounding_.cutoff(best, magnitude());
}

void Prover::conclude(const BeamResult& result) {
  Search& search = pace_->search();
  const bool proves = is_proof(result);
  const double bound = rounding_.bound(result.lowest_dropped, magnitude());
  offer(result.path);
  search.count_nodes(result.states);
  search.prove_bound(proves ? search.best_objective() : std::min(bound, search.best_objective()));
}

double Prover::magnitude() const {
  double largest = 0;
  for (const double multiplier : multipliers()) largest = std::max(largest, std::abs(multiplier));
  // A walk earns at most one multiplier and all cuts at each position.
  return pace_->search().best_objective() +
         (2 * largest + window_.cuts().owed(-1)) * window_.size();
}

void Prover::offer(SequenceView order) {
  if (order.empty()) return;
  pace_->search().offer(order, window_.objective(order));
  pace_->search().count_evaluations(1);
}

}  // namespace flowlab::no_wait
