#pragma once

#include <span>
#include <vector>

#include "flowlab/model/instance.hpp"
#include "flowlab/model/sequence.hpp"

namespace flowlab {

/// Every no-wait objective as a position-dependent travelling salesman path:
///
///   objective = sum over r of cost(order[r-1], order[r], r, length) + closing(last, length).
///
/// Positions count from 0, and at position 0 the previous job is ignored. `length` is the length
/// of the whole order. No cost is negative. Immutable, so threads may share it.
class ArcCosts {
 public:
  explicit ArcCosts(const Instance& instance);

  const Instance& instance() const { return *instance_; }
  int jobs() const { return instance_->jobs; }

  /// The time from the completion of `previous` to that of `next`, which is at `position`.
  /// O(machines x sublots). Not for the due-date objective.
  double gap(Job previous, Job next, int position) const;

  /// How often a gap counts: once for the makespan, once per job from there on for the flowtime.
  double weight(int position, int length) const {
    return instance_->problem.objective == Objective::flowtime ? length - position : 1;
  }

  double cost(Job previous, Job next, int position, int length) const {
    if (instance_->problem.objective == Objective::due_date_cost) {
      return due_date_arc(previous, next, position, length);
    }
    return weight(position, length) * gap(previous, next, position);
  }

  /// The cost of the last operation of all; zero but for the due-date objective.
  double closing(Job last, int length) const;

  /// costs[next] = cost(previous, next, position, jobs()), bit for bit, for every job at once.
  /// Vectorised. costs[previous] is meaningless unless position is 0.
  void costs_from(Job previous, int position, std::span<double> costs) const;

  double objective(SequenceView order) const;

  /// Whether the gaps after the first are the same at every position.
  bool flat() const { return flat_; }

  /// Whether there is one sublot and all machines share their curves. Then, after position 0,
  ///   gap = max over k of f(r) tail(next, k) - f(r-1) tail(previous, k+1) + g(r) setup(k).
  bool separable() const { return separable_; }

  /// The sum of the job's normal times from `machine` on; 0 at machine = machines.
  double tail(Job job, int machine) const {
    return tails_[static_cast<std::size_t>(job) * (instance_->machines + 1) + machine];
  }

  /// f and g above, by sublot position from 0.
  const FactorTable& learning() const { return learning_; }
  const FactorTable& setup_learning() const { return setup_learning_; }

 private:
  double sublot_gap(Job previous, Job next, int position) const;
  double due_date_arc(Job previous, Job next, int position, int length) const;
  double load(Job job, int machine, int line_position) const;
  double group_cost(double weight, double load) const;

  const Instance* instance_;
  FactorTable learning_;
  FactorTable setup_learning_;
  bool flat_;
  bool separable_;
  std::vector<double> tails_;
  /// The same, as [machine][job].
  std::vector<double> tails_by_machine_;
};

}  // namespace flowlab
