#pragma once

#include "flowlab/kernels/no_wait/arc_costs.hpp"

namespace flowlab::no_wait {

/// Turns computed estimates into claims that hold whatever their rounding. `magnitude` is at least
/// as large as any partial sum that went into the estimate.
class Rounding {
 public:
  explicit Rounding(const ArcCosts& arcs);

  /// What an estimate of the optimum proves.
  double bound(double estimate, double magnitude) const;

  /// From this estimate up, nothing improves on `incumbent`.
  double cutoff(double incumbent, double magnitude) const;

  /// Every objective is a multiple of this; 0 if there is no such number.
  double grain() const { return grain_; }

 private:
  double relative_error_;
  double grain_ = 0;
};

}  // namespace flowlab::no_wait
