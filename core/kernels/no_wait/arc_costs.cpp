#include "flowlab/kernels/no_wait/arc_costs.hpp"

#include <algorithm>
#include <cmath>

#include "flowlab/kernels/no_wait/gap_rows.hpp"
#include "flowlab/model/due_date.hpp"

namespace flowlab {
namespace {

struct LinePlace {
  int position;
  int length;
};

/// Where a position of the whole order falls when the order is cut into lines, longer first.
LinePlace line_place(int position, int length, int lines) {
  const int shorter = length / lines;
  const int in_longer_lines = length % lines * (shorter + 1);
  if (position < in_longer_lines) return {position % (shorter + 1), shorter + 1};
  return {(position - in_longer_lines) % shorter, shorter};
}

}  // namespace

ArcCosts::ArcCosts(const Instance& instance)
    : instance_(&instance),
      learning_(instance.problem.learning, instance.jobs * instance.problem.sublots,
                instance.machines),
      setup_learning_(instance.problem.setup_learning, instance.jobs * instance.problem.sublots,
                      instance.machines) {
  const Problem& problem = instance.problem;
  const bool timed = problem.objective != Objective::due_date_cost;
  const bool no_setups = instance.setups.empty();
  flat_ = timed && problem.learning.is_none() && (no_setups || problem.setup_learning.is_none());
  separable_ = timed && problem.sublots == 1 && problem.learning.machines() == 0 &&
               (no_setups || problem.setup_learning.machines() == 0);

  const std::size_t jobs = instance.jobs;
  const std::size_t stride = instance.machines + 1;
  tails_.resize(jobs * stride);
  tails_by_machine_.resize(jobs * stride);
  for (Job job = 0; job < instance.jobs; ++job) {
    for (int k = instance.machines - 1; k >= 0; --k) {
      tails_[job * stride + k] = tails_by_machine_[k * jobs + job] =
          tail(job, k + 1) + instance.time(job, k);
    }
  }
}

double ArcCosts::gap(Job previous, Job next, int position) const {
  if (!separable_ || position == 0) return sublot_gap(previous, next, position);
  const double entering = learning_(position, 0);
  const double leaving = learning_(position - 1, 0);
  const double setup = setup_learning_(position, 0);
  double longest = 0;
  for (int k = 0; k < instance_->machines; ++k) {
    longest = std::max(longest, entering * tail(next, k) - leaving * tail(previous, k + 1) +
                                    setup * instance_->setups(k, previous, next));
  }
  return longest;
}

// For each sublot: the maximum over k of its work from k on, less the work of the sublot before
// it after k, plus the setup on k.
double ArcCosts::sublot_gap(Job previous, Job next, int position) const {
  const Problem& problem = instance_->problem;
  const Job setup_from = position == 0 ? next : previous;
  const double share = 1.0 / problem.sublots;
  double total = 0;
  for (int sublot = 0; sublot < problem.sublots; ++sublot) {
    const int index = position * problem.sublots + sublot;
    const Job before = sublot == 0 ? previous : next;
    const bool has_setup = sublot == 0 || problem.setup_every_sublot;
    double excess = 0;
    double longest = 0;
    for (int k = instance_->machines - 1; k >= 0; --k) {
      excess += instance_->time(next, k) * share * learning_(index, k);
      const double setup = has_setup ? instance_->setups(k, setup_from, next) : 0;
      longest = std::max(longest, excess + setup * setup_learning_(index, k));
      if (index > 0) excess -= instance_->time(before, k) * share * learning_(index - 1, k);
    }
    total += longest;
  }
  return total;
}

double ArcCosts::load(Job job, int machine, int line_position) const {
  return instance_->due_date->resource_cost[2 * job + machine] * instance_->time(job, machine) *
         learning_(line_position, machine);
}

// At its best duration t a group's resources cost I w t, so in all it costs (I + 1) w t.
double ArcCosts::group_cost(double weight, double load) const {
  const DueDateCosts& costs = *instance_->due_date;
  const double base = costs.resource * load / (costs.exponent * weight);
  const double duration =
      costs.exponent == 1 ? std::sqrt(base) : std::pow(base, costs.exponent / (costs.exponent + 1));
  return (costs.exponent + 1) * weight * duration;
}

double ArcCosts::due_date_arc(Job previous, Job next, int position, int length) const {
  const DueDateCosts& costs = *instance_->due_date;
  const auto [r, line_length] = line_place(position, length, costs.lines);
  const double weight = position_weight(costs, r + 1, line_length);
  const double entering = load(next, 0, r);
  if (r == 0) {
    if (position == 0) return group_cost(weight, entering);
    const int ended = line_place(position - 1, length, costs.lines).length;
    return group_cost(position_weight(costs, ended, ended), load(previous, 1, ended - 1)) +
           group_cost(weight, entering);
  }
  const double leaving = load(previous, 1, r - 1);
  const double earlier_weight = position_weight(costs, r, line_length);
  const double drop = earlier_weight - weight;
  if (drop > 0 && leaving * weight < entering * drop) {
    return group_cost(drop, leaving) + group_cost(weight, entering);
  }
  return group_cost(earlier_weight, leaving + entering);
}

double ArcCosts::closing(Job last, int length) const {
  if (instance_->problem.objective != Objective::due_date_cost) return 0;
  const DueDateCosts& costs = *instance_->due_date;
  const int ended = line_place(length - 1, length, costs.lines).length;
  return group_cost(position_weight(costs, ended, ended), load(last, 1, ended - 1));
}

void ArcCosts::costs_from(Job previous, int position, std::span<double> costs) const {
  int vectorised = 0;
  if (separable_ && position > 0) {
    vectorised =
        weighted_gap_row(*this, tails_by_machine_.data(), previous, position, costs.data());
  }
  for (Job next = vectorised; next < jobs(); ++next) {
    costs[next] = cost(previous, next, position, jobs());
  }
}

double ArcCosts::objective(SequenceView order) const {
  if (order.empty()) return 0;
  const int length = static_cast<int>(order.size());
  double total = 0;
  for (int r = 0; r < length; ++r) total += cost(order[std::max(r - 1, 0)], order[r], r, length);
  return total + closing(order.back(), length);
}

}  // namespace flowlab
