#pragma once

#include "flowlab/solvers/permutation/proof/tree_search.hpp"

namespace flowlab::permutation {

/// Raises the lower bound by searching the tree to ever higher targets. A search for the optimum
/// itself would say nothing until it ended.
class RisingBound {
 public:
  /// `proved` is the bound so far.
  RisingBound(Search& search, std::unique_ptr<TreeSearch> tree, double proved);

  /// Carries on for about this long, and returns how long by its own estimate.
  double run(double nanoseconds);

  /// Gives up a pass whose target this bound, proved by other means, has overtaken.
  void rise_from(double proved);

 private:
  void raise_target();

  Search* search_;
  std::unique_ptr<TreeSearch> tree_;
  bool whole_;
  double target_;
  double rise_ = 0;
  double pass_work_ = 0;
  double previous_work_ = 0;
};

}  // namespace flowlab::permutation
