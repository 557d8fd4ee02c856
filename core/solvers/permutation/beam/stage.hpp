#pragma once

#include "flowlab/solvers/permutation/beam/columns.hpp"
#include "flowlab/solvers/permutation/beam/guide.hpp"

namespace flowlab::permutation {

/// A guide worked out for one depth of the beam. The makespan's ends grow by turns, and the
/// flowtime's orders from the front. Rows go by machine from the end that grows.
struct Stage {
  Stage(const BeamTables& shop, const Guide& weights);

  /// Prepares for the children of nodes with this many jobs.
  void move_to(int placed, const Columns& ranked);

  const BeamTables* tables;
  Guide guide;
  /// By job: its time on an average machine, in which bottlenecks count for more.
  std::vector<float> job_work;

  int depth = 0;
  bool at_front = true;
  const ShopSide* side = nullptr;
  const Columns* columns = nullptr;
  /// [sublot][machine], at the position to fill.
  const float* factors = nullptr;
  const float* setup_factors = nullptr;
  /// By machine: the mean learning factor of the free positions.
  std::vector<float> free_factors;

  float temperature = 1;
  float crossing = 0;
  /// The time of the job that is imagined to come next, on each machine, and the weight of the
  /// machines' wait for it.
  float next_work = 0;
  float waiting = 0;
  /// The rise of a machine's end time that the soft maximum is most exact around.
  float usual_rise = 0;
  float bound_weight = 0;
  /// On the parent's placed work.
  double work_weight = 0;
  /// By column: the job's own part of the estimate.
  std::vector<float> job_terms;
  /// What the estimate is multiplied by before the flowtime so far is added.
  float multiplier = 1;
};

}  // namespace flowlab::permutation
