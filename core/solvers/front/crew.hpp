#pragma once

#include "flowlab/solvers/front/walker.hpp"

namespace flowlab::front {

/// Roughly, for one job's scan, by the kernel that serves the model.
double scan_nanoseconds(const Instance& instance);

/// The mean processing time halfway through an order, which is the unit of the temperatures.
double midway_time(const Instance& instance);

/// A walker for each track. They add their trials to one chain of orders.
class Crew {
 public:
  /// Needs an evaluator for each thread or for each track, whichever are fewer.
  Crew(Pace& pace, const Habits& habits, double scan,
       std::span<const std::unique_ptr<Evaluator>> evaluators, const Candidate& start);

  /// Walks to the next meeting, or until the pace would have spent `until`. Returns the work.
  double walk(double temperature, double until);

  std::vector<Walker> walkers;

 private:
  Pace* pace_;
  std::span<const std::unique_ptr<Evaluator>> evaluators_;
  double step_;
};

}  // namespace flowlab::front
