#pragma once

#include "flowlab/bounds/paths/grid.hpp"

namespace flowlab::paths {

/// A weighted mean of paths. An operation starts no earlier than its job arrives, than its machine
/// is set up, or than its crossing allows, so it starts no earlier than any mean of the three.
/// Traced back from the completions, these means add up to a flow through the grid. Every choice of
/// them is valid.
class Flow {
 public:
  explicit Flow(const Grid& grid);

  /// Shifts each mean towards the latest of its times, in a schedule with these mean terms.
  void favour_longer_paths(const TermTable& means, double step);

  /// Each term's weight in the bound.
  const TermTable& weights() const { return weights_; }
  /// [position][machine]: the weight of the time at which the jobs before it free the machine.
  const std::vector<double>& entries() const { return entries_; }

 private:
  /// The weights of the three ways to an operation's start, which sum to 1.
  struct Ways {
    double machine;
    double arrival;
    double crossing;

    void normalise();
  };

  double completion_weight(int position, double all_odds) const;
  void trace_back();

  const Grid* grid_;
  /// [position x sublots + sublot][machine]
  std::vector<Ways> ways_;
  /// By position, where there are due dates: the lateness's weight over that of zero.
  std::vector<double> late_odds_;
  TermTable weights_;
  std::vector<double> entries_;
};

}  // namespace flowlab::paths
