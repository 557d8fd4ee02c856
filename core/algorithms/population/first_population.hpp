#pragma once

#include <string_view>
#include <vector>

#include "flowlab/algorithms/moves/insertion.hpp"

/// How ga and sa begin and end.
namespace flowlab {

/// The rule that follows each job by the one with the least total of processing and setup times.
class GreedyRule {
 public:
  explicit GreedyRule(const Instance& instance);

  Sequence order_from(Job first) const;

  /// A generous guess at the time that order_from takes.
  double seconds() const;

 private:
  double learnt_setups(Job previous, Job next, int position) const;

  const Instance* instance_;
  FactorTable setup_learning_;
  std::vector<double> totals_;
  Sequence shortest_first_;
  /// [previous][next], summed over machines. Empty unless they share one setup curve.
  std::vector<double> setup_sums_;
};

/// The user's order if there is one, then if `greedy` the best of the n greedy orders, then random
/// ones, up to `size`. Marks the best as `initial`. Empty if time runs out first.
std::vector<Candidate> first_population(Search& search, int size, bool greedy = true);

/// The most iterations that a run may make: the parameter `name` if the user set it, else
/// `papers_count` if there is no budget, else no limit.
double iteration_limit(const Search& search, std::string_view name, double papers_count);

}  // namespace flowlab
