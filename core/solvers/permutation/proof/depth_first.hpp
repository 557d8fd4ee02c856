#pragma once

#include "flowlab/algorithms/moves/insertion.hpp"
#include "flowlab/solvers/permutation/bound/child_bounds.hpp"

namespace flowlab::permutation {

/// A depth-first search of part of the tree. It touches nothing but what it is given, so several
/// can run side by side.
template <class Time>
class alignas(64) DepthFirst {
 public:
  explicit DepthFirst(const ShopTimes<Time>& times);
  DepthFirst(const DepthFirst&) = delete;
  DepthFirst& operator=(const DepthFirst&) = delete;

  const PartialOrder<Time>& root() const { return levels_.front().node; }

  /// From now on it looks only for orders below both.
  void aim(double target, double best_objective);

  /// Takes on the whole tree.
  void start(ChildBounds<Time>& bounds);
  void abandon() { depth_ = -1; }
  bool idle() const { return depth_ < 0; }

  /// Visits at most this many nodes, and returns how many.
  std::uint64_t run(ChildBounds<Time>& bounds, Evaluator& evaluator, std::uint64_t allowed);

  /// The best order since aim(); empty if there is none.
  const Candidate& found() const { return found_; }

  /// The depth of the highest node with children to spare, or -1.
  int spare_depth() const;
  /// Takes over half of those.
  void relieve(DepthFirst& other);

 private:
  using Child = std::pair<double, Job>;

  struct Level {
    PartialOrder<Time> node;
    /// The end that this node extended, then the remaining work.
    std::vector<Time> rows;
    End end = End::front;
    /// The best last.
    std::vector<Child> children;
    /// The children listed so far, sorted, if there are more to come; else empty.
    Sequence listed;
  };

  double ceiling() const { return std::min(target_, found_.objective); }
  bool promising(double bound) const {
    return bound < target_ && improves(bound, found_.objective);
  }
  static int next_position(const Level& level);
  double room(const double* bounds, std::size_t count) const;
  void branch(ChildBounds<Time>& bounds, Level& level);
  void list_children(Level& level, const double* bounds);
  void place(Job job);
  void descend(Job job);

  const ShopTimes<Time>* times_;
  Sequence order_;
  std::vector<int> position_of_;
  std::vector<Level> levels_;
  int depth_ = -1;
  double target_ = 0;
  Candidate found_;
  std::vector<double> front_bounds_;
  std::vector<double> back_bounds_;
  std::vector<Child> survivors_;
};

}  // namespace flowlab::permutation
