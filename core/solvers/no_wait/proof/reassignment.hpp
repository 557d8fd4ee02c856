#pragma once

#include <utility>
#include <vector>

#include "flowlab/bounds/assignment.hpp"
#include "flowlab/solvers/no_wait/proof/tours.hpp"

namespace flowlab::no_wait {

/// Keeps an assignment of successors optimal as a tree search bans and fixes arcs.
class Reassigner {
 public:
  /// Only the arcs whose reduced cost at the root is below `slack` are ever used. False if the
  /// budget ran out or there are more than `most_arcs`.
  bool keep_arcs(Pace& pace, const Distances& distances, const Assignment& root, double slack,
                 double most_arcs);

  void set_banned(int from, int to, bool banned);
  /// A fixed city keeps its predecessor.
  void set_fixed(int to, bool fixed) { fixed_[to] = fixed ? 1 : 0; }
  bool fixed(int to) const { return fixed_[to] != 0; }

  /// Gives `from`, whose arc has just been banned, another successor by one shortest augmenting
  /// path. False, and the assignment unchanged, if its cost would reach `limit`.
  bool reassign(Assignment& assignment, int from, double limit);

  /// The work since the last call.
  double take_work() { return std::exchange(work_, 0); }

 private:
  struct Arc {
    double cost;
    int to;
    bool banned;
  };

  void relax(const Assignment& assignment, int from, double reached, double slack);
  void augment(Assignment& assignment, int from, int freed);

  std::vector<std::vector<Arc>> arcs_;
  std::vector<char> fixed_;
  std::vector<int> predecessors_;
  std::vector<int> via_;
  std::vector<double> distances_;
  std::vector<int> settled_;
  std::vector<std::pair<double, int>> heap_;
  double work_ = 0;
};

}  // namespace flowlab::no_wait
