#pragma once

#include <memory>

#include "flowlab/bounds/paths/certificate.hpp"
#include "flowlab/solvers/permutation/bound/bound_lanes.hpp"
#include "flowlab/solvers/permutation/bound/partial_order.hpp"
#include "flowlab/solvers/permutation/bound/rearrangement.hpp"

namespace flowlab::permutation {

/// One-machine bounds: after the front, each machine must still run all free jobs, and the back
/// must follow. Positions are known from both ends, so learning enters by rearrangement. A copy
/// shares the largest tables, and serves another thread.
template <class Time>
class alignas(64) ChildBounds {
 public:
  explicit ChildBounds(const Instance& instance);

  const ShopTimes<Time>& times() const { return times_; }

  /// Whether jobs may also be fixed at the back.
  bool two_ended() const { return !times_.flowtime && !times_.has_setups; }

  /// Where orders grow from the front alone, the path bound is taken too.
  void use(const std::shared_ptr<const paths::Certificate>& certificate) {
    if (!two_ended()) certificate_ = certificate;
  }

  /// Roughly what bounding a node takes.
  double nanoseconds() const;

  /// bounds[i] holds for all orders that put the i-th free job at that end of the node. Rounding
  /// is allowed for.
  void compute(const PartialOrder<Time>& node, End end, double* bounds);

 private:
  bool in_lanes() const { return two_ended() && !times_.learns && times_.sublots() == 1; }
  void find_shortest_ends();
  void prepare_lanes();
  void prepare_rearrangements(const Instance& instance);
  void prepare_work_behind();
  void compute_in_lanes(const PartialOrder<Time>& node, End end, double* bounds);
  void compute_by_rearrangement(const PartialOrder<Time>& node, End end, double* bounds);
  double path_bound(int placed, Job last, double free_prices) const;
  const Time* opposite_row(const PartialOrder<Time>& node, End end) const;

  std::shared_ptr<const ShopTimes<Time>> shared_times_;
  const ShopTimes<Time>& times_;
  std::shared_ptr<const paths::Certificate> certificate_;
  double safety_ = 1;
  /// Stand-ins for an empty end: the least work before and after each machine.
  std::vector<Time> shortest_head_;
  std::vector<Time> shortest_tail_;
  std::vector<Time> row_;

  BoundLanes<Time> kernel_ = std::get<BoundLanes<Time>>(bound_lanes());
  std::vector<Time> work_by_machine_;
  std::vector<Time> lane_bounds_;

  /// One per machine.
  std::vector<Rearrangement> work_;
  std::vector<Rearrangement> setups_;
  /// [machine][job]: the least time from a job's end on the machine to its completion.
  std::vector<double> work_behind_;
  /// [machine][job]: what the other free jobs add.
  std::vector<double> others_;
};

}  // namespace flowlab::permutation
