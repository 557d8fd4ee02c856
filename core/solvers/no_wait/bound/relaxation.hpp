#pragma once

#include <optional>

#include "flowlab/solvers/no_wait/bound/ascent.hpp"
#include "flowlab/solvers/no_wait/bound/core_arcs.hpp"
#include "flowlab/solvers/no_wait/bound/subgradients.hpp"

namespace flowlab::no_wait {

/// Finds good multipliers for a window of two jobs or more. A pass over all arcs keeps a pool of
/// each node's best, a pass over the pool keeps a small core, and the many subgradient steps use
/// only the core. Methods return false if the budget ran out, and then the labels mean nothing.
class Relaxation {
 public:
  Relaxation(Pace& pace, Window& window, Multipliers start);

  bool ascend(const Ascent& ascent);

  /// Labels all nodes over all arcs.
  bool price(Precision precision);

  /// After either of those, the best path of a beam of this width; none if the budget ran out.
  Sequence find_path(int width);

  const Multipliers& multipliers() const { return multipliers_; }
  const Labels& to_go() const { return to_go_; }
  /// The cost of the cheapest walk.
  double value() const;

 private:
  bool look_forward();
  bool label_pool();
  std::vector<double> units() const;
  bool climb(int steps, double first_step, double last_step);
  /// Returns the cost of the core's cheapest walk afterwards.
  std::optional<double> follow_subgradients(const std::vector<double>& units, int steps,
                                            double first_step, double last_step);

  Pace* pace_;
  Window* window_;
  Multipliers multipliers_;
  Momentum momentum_;
  Layers pool_;
  Layers core_;
  double core_arcs_per_job_ = 3;
  Labels to_go_;
  ForwardPass forward_;
};

}  // namespace flowlab::no_wait
