#include "tests/core/no_wait/support.hpp"

#include <gtest/gtest.h>

#include <algorithm>
#include <bit>
#include <limits>
#include <numeric>

#include "flowlab/kernels/no_wait/arc_costs.hpp"

namespace flowlab::test {
namespace {

void set_all_setups(Instance& instance, const std::function<double(int, Job, Job)>& time) {
  SetupTimes setups(instance.jobs, instance.machines);
  for (int k = 0; k < instance.machines; ++k) {
    for (Job i = 0; i < instance.jobs; ++i) {
      for (Job j = 0; j < instance.jobs; ++j) setups.set(k, i, j, time(k, i, j));
    }
  }
  instance.setups = setups;
}

/// One setup may then be changed, which makes twins that only look alike.
void repeat_jobs(Instance& instance, Random& random) {
  const int kinds = random.between(1, 4);
  for (std::size_t i = 0; i < instance.processing.size(); ++i) {
    instance.processing[i] = instance.processing[i % (kinds * instance.machines)];
  }
  if (instance.setups.empty()) return;
  set_all_setups(instance,
                 [&](int k, Job i, Job j) { return instance.setups(k, i % kinds, j % kinds); });
  const Job previous = random.below(instance.jobs);
  if (random.chance(0.5)) instance.setups.set(0, previous, random.below(instance.jobs), 0);
}

}  // namespace

Instance awkward_no_wait_model(Random& random, int jobs) {
  Instance instance = random_model(random, jobs, random.between(1, 5));
  instance.problem.shop = Shop::no_wait;
  const int twist = random.below(8);
  if (twist == 0) repeat_jobs(instance, random);
  if (instance.due_date) return instance;
  if (twist == 1 || twist == 2) {
    const double change = instance.total_time(0) + 5;
    set_all_setups(instance, [&](int k, Job i, Job j) {
      return instance.setups(k, i, j) + (i / 3 == j / 3 ? 0 : change);
    });
  } else if (twist == 3) {
    const double share = random.unit();
    set_all_setups(instance, [&](int k, Job i, Job j) {
      return k == 0 && random.chance(share) ? 1e12 : instance.setups(k, i, j);
    });
  }
  return instance;
}

void make_tour_problem(Instance& instance) {
  instance.due_date.reset();
  instance.problem.objective = Objective::makespan;
  instance.problem.learning = instance.problem.setup_learning = {};
}

Instance learn_forget_instance(Random& random, int jobs, int machines) {
  Instance instance = uniform_instance(random, jobs, machines, 99);
  instance.problem = {Shop::no_wait, Objective::flowtime, Curve::parse("learn-forget")};
  return instance;
}

double unpruned_optimum(const Instance& instance) {
  const ArcCosts arcs(instance);
  const int n = instance.jobs;
  const double none = std::numeric_limits<double>::infinity();
  std::vector<double> costs(n * n * n);
  for (int i = 0; i < n * n * n; ++i) costs[i] = arcs.cost(i % n, i / n % n, i / n / n, n);
  std::vector<double> best((std::size_t{1} << n) * n, none);
  for (unsigned set = 1; set < 1U << n; ++set) {
    const int position = std::popcount(set) - 1;
    for (Job last = 0; last < n; ++last) {
      if ((set >> last & 1) == 0) continue;
      const double* into = &costs[(position * n + last) * n];
      const double* before = &best[(set ^ 1U << last) * n];
      double lowest = position == 0 ? into[0] : none;
      for (Job i = 0; i < n; ++i)
        lowest = before[i] + into[i] < lowest ? before[i] + into[i] : lowest;
      best[set * n + last] = lowest;
    }
  }
  double optimum = none;
  for (Job last = 0; last < n; ++last) {
    optimum = std::min(optimum, best[best.size() - n + last] + arcs.closing(last, n));
  }
  return optimum;
}

Solution run_method(const Instance& instance, const std::function<void(Search&)>& method,
                    const SolveOptions& options) {
  return solve(instance, {.kind = Algorithm::Kind::exact, .takes_start = true, .run = method},
               options);
}

SolveOptions interrupted_at(int question) {
  ClockLog log(200);
  std::iota(log.begin(), log.end(), question);
  return {.budget = seconds(1), .replay = log};
}

void expect_honest(const Solution& solution, double optimum) {
  EXPECT_LE(solution.lower_bound, optimum * (1 + 2e-12));
  EXPECT_GE(solution.score.objective, optimum * (1 - 2e-12));
  EXPECT_TRUE(!solution.optimal || solution.score.objective <= optimum * (1 + 2e-12));
}

}  // namespace flowlab::test
