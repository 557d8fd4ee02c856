#pragma once

#include <cstdint>
#include <vector>

#include "flowlab/algorithms/constructive/window.hpp"

namespace flowlab {

/// Finds the best few jobs to follow a partial order: what a scan of all triples or quartets
/// would find, but by branch and bound.
class Lookahead {
 public:
  explicit Lookahead(const Instance& instance);

  /// The `width` jobs of `waiting`, which is ascending, that give the lowest objective when they
  /// follow `placed`. Of tied answers, the first in lexicographic order.
  Sequence best_jobs(SequenceView placed, SequenceView waiting, int width);

  /// Filled windows scored so far.
  std::uint64_t evaluations() const { return evaluations_; }

 private:
  double greedy_score();
  void explore(int depth);
  void compute_bounds(int depth);

  std::unique_ptr<Window> window_;
  SequenceView waiting_;
  /// [depth][waiting job]
  std::vector<std::vector<double>> bounds_;
  Sequence chosen_;
  Sequence best_;
  double best_score_ = 0;
  std::uint64_t evaluations_ = 0;
};

}  // namespace flowlab
