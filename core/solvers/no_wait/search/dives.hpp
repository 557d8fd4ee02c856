#pragma once

#include "flowlab/solvers/no_wait/search/polish.hpp"
#include "flowlab/solvers/no_wait/window/layers.hpp"
#include "flowlab/solvers/pace.hpp"

/// Searches that relax and solve one window of an order after another. Multipliers are by job.
namespace flowlab::no_wait {

/// What a dive costs with the narrowest beams.
double least_dive_work(const ArcCosts& arcs);

/// A dive builds an order with a beam, keeps its start, fits the multipliers to the jobs that are
/// left and runs a beam on those, and so on. A beam alone goes astray, because its guide counts on
/// jobs that it has used. This shares `work` and `bytes` among dives that can run side by side.
class Dives {
 public:
  Dives(Pace& pace, const ArcCosts& arcs, double work, double bytes);

  int count() const { return static_cast<int>(polishers_.size()); }
  /// For any thread.
  void run(int dive, Pace& pace, const Multipliers& multipliers);
  /// Offers their orders.
  void report();

 private:
  Search* search_;
  const ArcCosts* arcs_;
  std::uint64_t seed_;
  std::vector<Polisher> polishers_;
  /// For each.
  double work_ = 0;
  double bytes_ = 0;
};

/// Reorders random windows of the best order until it has done `work`. `multipliers` may be empty.
void reorder_windows(Pace& pace, const ArcCosts& arcs, const Multipliers& multipliers, double work);

}  // namespace flowlab::no_wait
