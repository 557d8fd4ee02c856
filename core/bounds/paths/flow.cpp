#include "flowlab/bounds/paths/flow.hpp"

#include <algorithm>
#include <cmath>
#include <numeric>

#include "flowlab/bounds/paths/tuning.hpp"

namespace flowlab::paths {
namespace {

/// About weight x exp(lead). Unless it is 0, it stays where it can soon come back from.
double shifted(double weight, double lead) {
  if (weight == 0) return 0;
  const double growth = 1 + std::abs(lead) + lead * lead / 2;
  return std::clamp(lead > 0 ? weight * growth : weight / growth, 1 / tuning::longest_odds,
                    tuning::longest_odds);
}

double share_of(double odds) { return odds / (1 + odds); }

}  // namespace

void Flow::Ways::normalise() {
  const double share = 1 / (machine + arrival + crossing);
  machine *= share;
  arrival *= share;
  crossing *= share;
}

Flow::Flow(const Grid& grid)
    : grid_(&grid),
      late_odds_(grid.jobs, 1),
      weights_(static_cast<std::size_t>(grid.jobs) * grid.terms()),
      entries_(static_cast<std::size_t>(grid.jobs) * grid.machines) {
  // At first the paths spread evenly over the machines, and change machine near their ends.
  const int columns = grid.jobs * grid.sublots;
  for (int column = 0; column < columns; ++column) {
    const double before = column + 1;
    const double after = columns - column;
    const double nearness = 1 / (before * before) + 1 / (after * (grid.sums() ? 1 : after));
    for (int k = 0; k < grid.machines; ++k) {
      const double odds = tuning::end_odds * nearness * (k == 0 && grid.has_release_dates ? 1 : k);
      const bool crosses = grid.crossing_factors[ways_.size()] > 0;
      const double crossing = odds + tuning::crossing_odds * grid.machines / columns;
      ways_.push_back({column == 0 ? 0.01 : 1, odds, crosses ? crossing : 0});
      ways_.back().normalise();
    }
  }
  trace_back();
}

void Flow::favour_longer_paths(const TermTable& means, double step) {
  const Grid& grid = *grid_;
  std::vector<double> ends(grid.machines);
  std::size_t cell = 0;
  for (int position = 0; position < grid.jobs; ++position) {
    const double* terms = &means[static_cast<std::size_t>(position) * grid.terms()];
    for (int sublot = 0; sublot < grid.sublots; ++sublot) {
      double arrival = terms[grid.release_term()];
      double above = 0;
      for (int k = 0; k < grid.machines; ++k, ++cell) {
        const double ready = ends[k] + grid.setup_factors[cell] * terms[grid.setup_term(k)];
        const double crossed = above + grid.crossing_factors[cell] * terms[grid.crossing_term(k)];
        Ways& ways = ways_[cell];
        const double start =
            ways.machine * ready + ways.crossing * crossed + ways.arrival * arrival;
        ways = {shifted(ways.machine, step * (ready - start)),
                shifted(ways.arrival, step * (arrival - start)),
                shifted(ways.crossing, step * (crossed - start))};
        ways.normalise();
        above = ends[k];
        ends[k] = arrival = start + grid.work_factors[cell] * terms[k];
      }
    }
    const double lateness = ends.back() + terms[grid.due_term()] - grid.latest_due_date;
    late_odds_[position] = shifted(late_odds_[position], step * lateness);
  }
  trace_back();
}

double Flow::completion_weight(int position, double all_odds) const {
  if (grid_->objective == Objective::flowtime) return 1;
  if (grid_->objective == Objective::tardiness) return share_of(late_odds_[position]);
  if (grid_->objective == Objective::max_tardiness) return late_odds_[position] / (1 + all_odds);
  return position + 1 == grid_->jobs ? 1 : 0;
}

void Flow::trace_back() {
  const Grid& grid = *grid_;
  const double all_odds = std::accumulate(late_odds_.begin(), late_odds_.end(), 0.0);
  std::ranges::fill(weights_, 0);
  std::vector<double> onward(grid.machines);
  std::size_t cell = ways_.size();
  for (int position = grid.jobs - 1; position >= 0; --position) {
    double* weights = &weights_[static_cast<std::size_t>(position) * grid.terms()];
    const double completion = completion_weight(position, all_odds);
    if (uses_due_dates(grid.objective)) weights[grid.due_term()] = completion;
    onward.back() += completion;
    for (int sublot = 0; sublot < grid.sublots; ++sublot) {
      double downward = 0;
      double crossing = 0;
      for (int k = grid.machines - 1; k >= 0; --k) {
        const Ways& ways = ways_[--cell];
        const double sum = onward[k] + downward;
        const double through = sum < 1e-30 ? 0 : sum;
        onward[k] = through * ways.machine + crossing;
        downward = through * ways.arrival;
        crossing = through * ways.crossing;
        weights[k] += through * grid.work_factors[cell];
        weights[grid.setup_term(k)] += through * ways.machine * grid.setup_factors[cell];
        weights[grid.crossing_term(k)] += crossing * grid.crossing_factors[cell];
      }
      weights[grid.release_term()] += downward;
    }
    std::ranges::copy(onward, &entries_[static_cast<std::size_t>(position) * grid.machines]);
  }
}

}  // namespace flowlab::paths
