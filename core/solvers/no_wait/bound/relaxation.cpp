#include "flowlab/solvers/no_wait/bound/relaxation.hpp"

#include <cmath>
#include <utility>

#include "flowlab/solvers/no_wait/beam/beam.hpp"
#include "flowlab/solvers/no_wait/bound/core_walks.hpp"
#include "flowlab/solvers/no_wait/bound/pricing.hpp"

namespace flowlab::no_wait {

Relaxation::Relaxation(Pace& pace, Window& window, Multipliers start)
    : pace_(&pace), window_(&window), multipliers_(std::move(start)), momentum_(window.size()) {}

bool Relaxation::price(Precision precision) {
  return price_all_arcs(*pace_, *window_, precision, multipliers_, pool_successors, to_go_, pool_);
}

bool Relaxation::look_forward() {
  return pass_forward(*pace_, *window_, pool_, multipliers_, to_go_, forward_);
}

double Relaxation::value() const { return cheapest_start(*window_, multipliers_, to_go_).costs[0]; }

Sequence Relaxation::find_path(int width) {
  if (!pace_->running() || !look_forward()) return {};
  const Guide guide{&multipliers_, &to_go_, Precision::rough, &forward_.detours};
  return run_beam(*pace_, *window_, guide, infinity, width).path;
}

bool Relaxation::label_pool() {
  label_exits(*window_, multipliers_, to_go_);
  for (int position = window_->size() - 2; position >= 0; --position) {
    label_layer(pool_[position], multipliers_, to_go_[position + 1], to_go_[position]);
    if (!pace_->spend(labelling_work(pool_[position]))) return false;
  }
  return true;
}

// Ties can make a spread zero, and forbidden arcs can make it huge.
std::vector<double> Relaxation::units() const {
  const double objective = window_->objective(window_->path());
  const double least = 0.3 * (objective - value()) / window_->size();
  const double most = 2 * objective / window_->size();
  std::vector<double> spreads = usual_spreads(pool_, to_go_);
  for (double& spread : spreads) spread = std::min(std::max(spread, least), most);
  return step_units(spreads, forward_.detours);
}

std::optional<double> Relaxation::follow_subgradients(const std::vector<double>& units, int steps,
                                                      double first_step, double last_step) {
  // New rebates mean a pass over the core, so cuts move only every few steps.
  constexpr int period = 5;
  Cuts& cuts = window_->cuts();
  const Cuts first_cuts = cuts;
  const double reach = std::min(9 / std::sqrt(window_->size()), 30 * first_step);
  Trials multipliers(multipliers_, units, reach, -infinity);
  Trials prices(cuts.prices(), std::vector(cuts.size(), mean_of(units)), reach, 0);
  std::vector<double> shortfalls(cuts.size());
  std::vector<Sequence> walks;
  CoreWalks core(*pace_, *window_, core_, forward_.so_far, to_go_);
  const auto set_cut_prices = [&](std::vector<double> changed) {
    const Cuts before = cuts;
    cuts.set_prices(std::move(changed));
    core.change_rebates(before);
  };
  for (int step = 1; step <= steps; ++step) {
    if (!pace_->running()) return std::nullopt;
    const Sequence walk = core.cheapest(multipliers.current()).jobs;
    const double length = first_step + (last_step - first_step) * step / steps;
    multipliers.move(momentum_.direction_after(walk), length, step > steps / 2);
    cuts.add_shortfalls(walk, shortfalls);
    if (step > steps / 4) walks.push_back(walk);
    if (step % period != 0 || cuts.size() == 0) continue;
    prices.move(shortfalls, tuning::cut_step_factor * length, step > steps / 2);
    std::ranges::fill(shortfalls, 0);
    set_cut_prices(prices.current());
  }
  multipliers_ = multipliers.mean();
  set_cut_prices(prices.mean());
  change_rebates(*pace_, pool_, 0, first_cuts, cuts);
  pace_->spend(cuts.separate(walks));
  return core.cheapest(multipliers_).cost;
}

bool Relaxation::climb(int steps, double first_step, double last_step) {
  const int size = window_->size();
  if (!look_forward() || !choose_core(*pace_, *window_, pool_, multipliers_, to_go_, forward_,
                                      static_cast<int>(core_arcs_per_job_ * size), core_)) {
    return false;
  }
  const double before = value();
  const Multipliers start = multipliers_;
  const std::vector<double> step_sizes = units();
  const auto promised = follow_subgradients(step_sizes, steps, first_step, last_step);
  if (!promised || !label_pool()) return false;

  // A core that promised much more than the pool gives was too small.
  const double noise = 5e-4 * size * mean_of(step_sizes);
  if (*promised - value() <= tuning::core_shortfall * std::abs(*promised - before) + noise)
    return true;
  core_arcs_per_job_ = std::min<double>(tuning::core_growth * core_arcs_per_job_, pool_successors);
  if (value() >= before) return true;
  for (Job job = 0; job < size; ++job) {
    multipliers_[job] += tuning::retreat_share * (start[job] - multipliers_[job]);
  }
  return label_pool();
}

bool Relaxation::ascend(const Ascent& ascent) {
  const int cores = ascent.rounds * cores_per_round;
  const double decay = std::pow(ascent.last_step / ascent.first_step, 1.0 / cores);
  double step = ascent.first_step;
  for (int core = 0; core < cores; ++core) {
    if (core % cores_per_round == 0 && !price(Precision::rough)) return false;
    if (!climb(ascent.steps_per_round / cores_per_round, step, step * decay)) return false;
    step *= decay;
  }
  return true;
}

}  // namespace flowlab::no_wait
