#include "flowlab/solvers/permutation/search/beam_series.hpp"

#include <algorithm>
#include <cmath>

#include "flowlab/solvers/permutation/tuning.hpp"

namespace flowlab::permutation {

BeamSeries::BeamSeries(Search& search, std::function<void(const Candidate&)> on_order)
    : search_(&search),
      on_order_(std::move(on_order)),
      tables_(search.instance()),
      beam_(tables_, search.threads()),
      random_(search.random().next_seed()),
      centre_(Guide::standard(tables_)) {}

double BeamSeries::run(double nanoseconds) {
  if (tables_.jobs > Beam::most_jobs) return HUGE_VAL;
  measure_pace();
  // A beam that the budget cuts off gives nothing.
  if (pace_ > 0 && !beam_.finished()) {
    beam_.narrow_to(width_for(tuning::last_finish - progress_, beam_.layers_left()));
  }
  const double per_layer = 150 + 12 * tables_.jobs;
  double spent = 0;
  while (spent < nanoseconds) {
    // The last moments go to polishing.
    if (beam_.finished() && progress_ > tuning::last_start) return HUGE_VAL;
    if (beam_.finished()) start_beam();
    const double each = beam_.node_nanoseconds();
    const auto allowed = static_cast<std::size_t>((nanoseconds - spent) / each) + 1;
    const auto nodes = beam_.advance(allowed);
    search_->count_nodes(nodes);
    work_since_ += static_cast<double>(nodes) * each;
    spent += static_cast<double>(nodes) * each + per_layer;
    if (beam_.finished()) finish_beam();
  }
  return spent;
}

void BeamSeries::measure_pace() {
  progress_ = search_->progress();
  if (progress_ - paced_from_ < tuning::pacing_share) return;
  pace_ = work_since_ / (progress_ - paced_from_);
  paced_from_ = progress_;
  work_since_ = 0;
}

std::size_t BeamSeries::width_for(double share_of_budget, int layers) const {
  const auto widest = static_cast<double>(beam_.widest());
  return static_cast<std::size_t>(
      std::clamp(pace_ * share_of_budget / beam_.nanoseconds_per_width(layers), 1.0, widest));
}

void BeamSeries::start_beam() {
  fitting_ = progress_ < tuning::fitting_share;
  if (fitting_) {
    guide_ = trials_.empty() ? centre_ : centre_.varied(random_, tuning::trial_variation);
    beam_.start(guide_, trial_width_, HUGE_VAL);
  } else {
    const double share = std::min(tuning::wide_beam_share, tuning::last_finish - progress_);
    beam_.start(centre_.varied(random_, tuning::wide_variation), width_for(share, tables_.jobs),
                search_->best_objective());
  }
}

void BeamSeries::finish_beam() {
  Candidate best{{}, HUGE_VAL};
  for (const Sequence& order : beam_.orders()) {
    const double objective = search_->evaluator().objective(order);
    if (improves(objective, best.objective)) best = {order, objective};
  }
  if (!best.order.empty()) on_order_(best);
  search_->offer(best.order, best.objective);
  if (!fitting_) return;
  trials_.emplace_back(best.objective, guide_);
  if (trials_.size() < tuning::trials_per_round) return;
  std::ranges::stable_sort(trials_, {}, &std::pair<double, Guide>::first);
  centre_ =
      centre_.towards(trials_[0].second.towards(trials_[1].second, 0.5), tuning::fitting_rate);
  trials_.clear();
  trial_width_ = std::min(beam_.widest(), 2 * trial_width_ + 1);
}

}  // namespace flowlab::permutation
