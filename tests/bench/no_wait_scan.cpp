// The no-wait insertion scan against the scalar methods, on flowtime with learning and forgetting.

#include <fmt/format.h>

#include <algorithm>
#include <stdexcept>

#include "flowlab/algorithms/moves/insertion.hpp"
#include "flowlab/algorithms/registry.hpp"
#include "flowlab/instances/builtin.hpp"
#include "flowlab/kernels/no_wait/arc_costs.hpp"
#include "tests/support/figures.hpp"
#include "tests/support/models.hpp"
#include "tests/support/plain_scalar_ig.hpp"

namespace flowlab::test {
namespace {

Instance learn_forget_instance(std::string_view name) {
  Instance instance = builtin_instance(name);
  instance.problem = {Shop::no_wait, Objective::flowtime, Curve::parse("learn-forget")};
  return instance;
}

/// Algorithm 2 of Li et al. (2018): append the job, then swap it leftwards. Each swap replaces
/// three arcs by three others.
Move accelerated_backward_swap(const ArcCosts& arcs, SequenceView order, Job job) {
  const int size = static_cast<int>(order.size());
  const auto arc = [&](Job from, Job to, int r) { return arcs.cost(from, to, r, size + 1); };
  Move best{size, 0};
  double change = 0;
  for (int slot = size - 1; slot >= 0; --slot) {
    const Job before = order[std::max(slot - 1, 0)];
    const Job passed = order[slot];
    change += arc(before, job, slot) + arc(job, passed, slot + 1) - arc(before, passed, slot) -
              arc(passed, job, slot + 1);
    if (slot + 1 < size) {
      change += arc(passed, order[slot + 1], slot + 2) - arc(job, order[slot + 1], slot + 2);
    }
    if (change <= best.objective) best = {slot, change};
  }
  return best;
}

/// Takes out a random job and puts it back in its best slot, so that no two scans share an order.
template <class Scan>
double seconds_per_scan(const Instance& instance, const Scan& scan) {
  Random random(1);
  Candidate candidate{run(instance, "neh").order};
  return cpu_seconds_per_call(
      [&] {
        const Job job = remove_random(candidate, 1, random).front();
        const Move move = scan(candidate.order, job);
        candidate.order.insert(candidate.order.begin() + move.position, job);
      },
      0.04);
}

void race_scans(std::string_view name, double target) {
  const Instance instance = learn_forget_instance(name);
  const ArcCosts arcs(instance);
  const auto evaluator = make_evaluator(instance);
  double scalar = 1;
  double fast = 1;
  // By turns, so that a noisy spell hits both.
  for (int turn = 0; turn < 4; ++turn) {
    scalar = std::min(scalar, seconds_per_scan(instance, [&](SequenceView order, Job job) {
                        return accelerated_backward_swap(arcs, order, job);
                      }));
    fast = std::min(fast, seconds_per_scan(instance, [&](SequenceView order, Job job) {
                      return evaluator->best_insertion(order, job);
                    }));
  }
  const auto size = fmt::format("{} x {}", instance.jobs, instance.machines);
  print_figure("No-wait scan, " + size, fast * 1e6, "µs");
  print_at_least("The same against a scalar Accelerated Backward Swap", scalar / fast, "times",
                 target);
}

void race_iterations() {
  const Instance instance = learn_forget_instance("SDST50_ta111");
  Algorithm ig = find_algorithm("ig");
  constexpr int count = 1000;
  SolveOptions options{configure(ig, {{"init", "neh"}}, instance.shape())};
  const auto iterate = [&] {
    options.budget = iterations(0);
    const double start = solve(instance, ig, options).cpu_seconds;
    options.budget = iterations(count);
    const Solution solution = solve(instance, ig, options);
    return std::pair((solution.cpu_seconds - start) / count, solution.order);
  };
  const auto [fast, fast_order] = iterate();
  ig = plain_scalar_ig();
  const auto [scalar, scalar_order] = iterate();
  if (fast_order != scalar_order) throw std::logic_error("the two searches went different ways");
  print_figure("An iteration of `ig` on SDST50_ta111", fast * 1e3, "ms");
  print_at_least("The same against plain scalar O(nm) scans", scalar / fast, "times", 8);
  print_at_most("Its peak memory", peak_megabytes(), "MB", 200);
}

}  // namespace
}  // namespace flowlab::test

int main() {  // NOLINT(bugprone-exception-escape): a failed benchmark may end loudly
  flowlab::test::race_scans("SDST50_ta111", 20);
  flowlab::test::race_scans("SDST50_ta081", 10);
  flowlab::test::race_iterations();
}
