#pragma once

#include "flowlab/solvers/no_wait/window/layers.hpp"

namespace flowlab::no_wait {

/// Prices that follow their subgradients. They stay near where they began, because the core was
/// chosen for that point, and the answer is the mean of their later trials.
class Trials {
 public:
  /// Each price moves in its own `units`, by at most `reach` of them, and not below `lowest`.
  Trials(std::vector<double> start, std::vector<double> units, double reach, double lowest);

  const std::vector<double>& current() const { return current_; }
  void move(const std::vector<double>& direction, double length, bool counts_in_mean);
  /// Needs a move that counted.
  std::vector<double> mean() const;

 private:
  std::vector<double> start_;
  std::vector<double> units_;
  double reach_;
  double lowest_;
  std::vector<double> current_;
  std::vector<double> sums_;
  int summed_ = 0;
};

/// As in the volume algorithm, the multipliers' direction is mostly a running mean of their
/// subgradients: one less the job's visits in each cheapest walk.
class Momentum {
 public:
  explicit Momentum(int jobs) : mean_(jobs) {}

  const std::vector<double>& direction_after(SequenceView walk);

 private:
  std::vector<double> mean_;
  std::vector<double> direction_;
};

/// For each layer of a pool, how much dearer a middling successor usually is than the best one.
std::vector<double> usual_spreads(const Layers& pool, const Labels& to_go);

/// For each job, the unit of its steps: from the spread where it fits best, and the mean spread.
std::vector<double> step_units(const std::vector<double>& spreads, const Detours& detours);

double mean_of(const std::vector<double>& values);

}  // namespace flowlab::no_wait
