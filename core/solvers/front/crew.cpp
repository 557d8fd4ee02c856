#include "flowlab/solvers/front/crew.hpp"

#include <omp.h>

#include <algorithm>
#include <array>
#include <cmath>
#include <numeric>

#include "flowlab/kernels/front/earliness.hpp"
#include "flowlab/kernels/no_wait/delay_evaluator.hpp"
#include "flowlab/kernels/permutation/shop_times.hpp"

namespace flowlab::front {

double scan_nanoseconds(const Instance& instance) {
  const Problem& problem = instance.problem;
  const Shape shape = instance.shape();
  const auto is_whole = [](double date) { return date == std::floor(date); };
  const bool whole =
      std::isfinite(permutation::whole_horizon(instance)) &&
      (!uses_due_dates(problem.objective) || std::ranges::all_of(instance.due_dates, is_whole));
  const bool plain = whole && !shape.has_setups && !shape.has_release_dates;
  const bool makespan = problem.objective == Objective::makespan;
  const double jobs = instance.jobs;
  const auto each = [&](double operation) {
    return 100 + operation * jobs * instance.machines * problem.sublots;
  };
  if (!problem.learning.is_positional() || !problem.setup_learning.is_positional())
    return each(25 + jobs / 4);
  if (problem.shop == Shop::no_idle) {
    if (!makespan) return each(12 + 4 * jobs / instance.machines);
    if (problem.sublots > 1 || shape.has_setups || shape.has_release_dates) return each(15);
    return each(plain ? 0.2 : 0.8);
  }
  if (suits_delay_evaluator(instance)) {
    // Above that, the gaps fit no table.
    const double gaps = jobs > 500 ? 8 + instance.machines : 8;
    return 100 + jobs * (gaps + jobs / (problem.objective == Objective::tardy_jobs ? 20 : 100));
  }
  if (earliness_coverage().covers(shape)) return each(0.7 * jobs);
  const bool queues_or_blocks = problem.shop != Shop::no_wait;
  if (queues_or_blocks && (makespan || (whole && problem.objective == Objective::max_tardiness)))
    return each(plain && makespan ? 0.2 : whole ? 2 : 5);
  if (queues_or_blocks && plain && problem.objective != Objective::tardy_jobs)
    return each(2 + jobs / 300);
  return each(whole ? 8 + jobs / 20 : 12 + jobs / 10);
}

double midway_time(const Instance& instance) {
  const auto& times = instance.processing;
  const double load = std::accumulate(times.begin(), times.end(), 0.0) / instance.machines;
  return load / instance.jobs *
         instance.problem.learning.factor(1 + instance.jobs / 2, instance.machines / 2, load / 2);
}

Crew::Crew(Pace& pace, const Habits& habits, double scan,
           std::span<const std::unique_ptr<Evaluator>> evaluators, const Candidate& start)
    : pace_(&pace), evaluators_(evaluators) {
  Search& search = pace.search();
  walkers.reserve(pace.tracks());
  for (int i = 0; i < pace.tracks(); ++i)
    walkers.emplace_back(habits, scan, search.random().next_seed(), search.jobs(), start);
  const double batch = scan * static_cast<double>(evaluators.front()->reinsertion_batch());
  step_ = std::max(tuning::step, std::min(tuning::scans_between_meetings * batch,
                                          tuning::share_between_meetings * pace.budget()));
}

double Crew::walk(double temperature, double until) {
  const int count = pace_->tracks();
  const double work = std::min(step_, (until - pace_->spent()) / count);
  std::array<double, 2> spent{};
#pragma omp parallel for schedule(static, 1) num_threads(pace_->threads_for(work, count))
  for (int i = 0; i < count; ++i)
    spent[i] = walkers[i].walk(*evaluators_[omp_get_thread_num()], temperature, work);
  if (count > 1) walkers.front().meet(walkers.back());
  return spent[0] + spent[1];
}

}  // namespace flowlab::front
