#pragma once

#include <algorithm>
#include <cmath>
#include <numeric>

#include <utility>
#include "flowlab/search/search.hpp"
#include "flowlab/solvers/parallel/tuning.hpp"

/// Simulated annealing by a population of walkers, whose size does not depend on the threads.
namespace flowlab::parallel {

/// `cooled` runs from 0 to 1.
inline double cooled_to(tuning::Cooling cooling, double cooled) {
  return cooling.first * std::pow(cooling.last / cooling.first, cooled);
}

/// The largest rise that Metropolis's rule takes this time, at temperature 1.
inline double allowed_rise(Random& random) {
  return -std::log(static_cast<float>(1 - random.unit()));
}

inline double mean_time(const Instance& instance) {
  const auto& times = instance.processing;
  return std::accumulate(times.begin(), times.end(), 0.0) / static_cast<double>(times.size());
}

/// Each order goes on from its position with the rest of the other.
inline void exchange_ends(Sequence& first, int first_kept, Sequence& second, int second_kept) {
  const std::ptrdiff_t second_size = std::ssize(second);
  second.insert(second.end(), first.begin() + first_kept, first.end());
  first.resize(first_kept);
  first.insert(first.end(), second.begin() + second_kept, second.begin() + second_size);
  second.erase(second.begin() + second_kept, second.begin() + second_size);
}

/// Finds the temperature at which a given share of the worse moves is taken, whatever the
/// objective's unit.
class Thermostat {
 public:
  void aim_at(tuning::Cooling shares, double cooled) {
    const double share = cooled_to(shares, cooled);
    warming_ = std::exp(tuning::thermostat_gain * share / (1 - share));
    quench_ = std::min(1.0, (1 - cooled) / tuning::quench_share);
  }
  double temperature() const { return quench_ * temperature_; }

  void note(double rise, bool is_taken) {
    if (temperature_ == 0) temperature_ = rise / 2;
    // Where no worse move is ever refused, or none is taken, it must not run away.
    if (quench_ == 1 && (is_taken || temperature_ < 100 * rise))
      temperature_ *= is_taken ? 1 - tuning::thermostat_gain : warming_;
  }

  bool accepts(double challenger, double incumbent, Random& random) {
    if (!improves(incumbent, challenger)) return true;
    const bool is_taken = challenger - incumbent < temperature() * allowed_rise(random);
    note(challenger - incumbent, is_taken);
    return is_taken;
  }

 private:
  double temperature_ = 0;
  double warming_ = 1;
  double quench_ = 1;
};

/// What every walker has. It adds a copyable `state`, `walk(cooled, work)`, which returns how good
/// the state then is, and `solution()`, the best that it has seen. Apart, or threads would share a
/// cache line.
struct alignas(128) Walker {
  Random random{0};
  double best_objective = INFINITY;
  std::uint64_t evaluations = 0;
};

/// Part of a run: this much work or, if that is infinite, this share of the budget that is left.
struct Stretch {
  double work;
  int walkers;
  double share = 1;
};

/// The work of one iteration.
inline double step_of(const Search& search) {
  return std::clamp(search.time_limit().value_or(INFINITY) * 1e9 / 256, tuning::least_step,
                    tuning::step);
}

/// Of the whole run. Infinite if the budget is neither time nor iterations.
inline double budget_work(const Search& search) {
  if (search.budget().kind == Budget::Kind::iterations)
    return search.budget().amount * step_of(search);
  return search.time_limit().value_or(INFINITY) * 1e9;
}

/// Threads wait for the slowest at each meeting, and over several steps their times even out.
inline double steps_per_meeting(const Search& search, Stretch stretch) {
  if (!std::isfinite(budget_work(search))) return 1;
  const double steps = std::min(stretch.work, budget_work(search)) / step_of(search);
  return std::clamp(std::floor(steps / tuning::least_meetings), 1.0, tuning::most_steps_apart);
}

/// Cools all walkers together. Now and then, the worst quarter takes the states of the best.
template <class Kind>
void anneal(Search& search, std::vector<Kind>& walkers, Stretch stretch) {
  const int count = static_cast<int>(walkers.size());
  for (Kind& walker : walkers) walker.random = Random(search.random().next_seed());
  const double step = step_of(search);
  const double begun = search.progress();
  std::vector<double> levels(count);
  int selected = 0;
  const double stride = step * steps_per_meeting(search, stretch);
  for (double spent = 0;;) {
    const double cooled = std::isfinite(stretch.work)
                              ? spent / (stretch.work * stretch.share)
                              : (search.progress() - begun) / ((1 - begun) * stretch.share);
    double work = 0;
    while (cooled < 1 && work < stride && search.next_iteration()) work += step;
    if (work == 0) return;
    spent += work;
#pragma omp parallel for num_threads(search.threads()) if (search.threads() > 1)
    for (int i = 0; i < count; ++i) levels[i] += walkers[i].walk(cooled, work / count);
    for (Kind& walker : walkers) {
      search.count_evaluations(std::exchange(walker.evaluations, 0));
      if (improves(walker.best_objective, search.best_objective()))
        search.offer(walker.solution(), walker.best_objective);
    }
    if (cooled * tuning::selections < selected + 1) continue;
    ++selected;
    Sequence ranks = identity_sequence(count);
    std::ranges::stable_sort(ranks, {}, [&](int i) { return levels[i]; });
    // Two walkers would otherwise be one.
    const int replaced = count >= 4 ? count / 4 : count > 1 && selected % 2 == 0 ? 1 : 0;
    for (int i = 0; i < replaced; ++i)
      walkers[ranks[count - 1 - i]].state = walkers[ranks[i]].state;
    levels.assign(count, 0);
  }
}

}  // namespace flowlab::parallel
