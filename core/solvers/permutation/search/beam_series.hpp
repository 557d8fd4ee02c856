#pragma once

#include "flowlab/algorithms/moves/insertion.hpp"
#include "flowlab/solvers/permutation/beam/beam.hpp"

namespace flowlab::permutation {

/// One beam search after another. Rounds of narrow ones first fit the guide to the instance; then
/// a few wide ones share what is left of the budget.
class BeamSeries {
 public:
  /// `on_order` sees each beam's best order just before it is offered.
  BeamSeries(Search& search, std::function<void(const Candidate&)> on_order);

  /// Carries on for about this long, and returns how long by its own estimate: for ever once it
  /// has nothing more to do.
  double run(double nanoseconds);

 private:
  void measure_pace();
  std::size_t width_for(double share_of_budget, int layers) const;
  void start_beam();
  void finish_beam();

  Search* search_;
  std::function<void(const Candidate&)> on_order_;
  BeamTables tables_;
  Beam beam_;
  Random random_;

  Guide centre_;
  Guide guide_;
  /// The round so far.
  std::vector<std::pair<double, Guide>> trials_;
  std::size_t trial_width_ = 1;
  bool fitting_ = true;

  double progress_ = 0;
  /// The nodes' work in a whole budget at the latest pace; 0 until it is known.
  double pace_ = 0;
  double paced_from_ = 0;
  double work_since_ = 0;
};

}  // namespace flowlab::permutation
