#include "flowlab/solvers/no_wait/bound/rounding.hpp"

#include <algorithm>
#include <cmath>
#include <cstdint>
#include <limits>

namespace flowlab::no_wait {

// An estimate takes five additions a position, each wrong by at most half an epsilon of the
// magnitude, and each arc's cost a few operations for each machine and sublot.
Rounding::Rounding(const ArcCosts& arcs) {
  const Instance& instance = arcs.instance();
  const int sublots = instance.problem.sublots;
  relative_error_ = std::numeric_limits<double>::epsilon() *
                    (3.0 * instance.jobs + 4.0 * (instance.machines + sublots) + 16);
  const auto whole = [](double time) {
    return time == static_cast<double>(static_cast<std::int64_t>(time));
  };
  if (arcs.flat() && std::ranges::all_of(instance.processing, whole) &&
      std::ranges::all_of(instance.setups.wide(), whole)) {
    grain_ = 1.0 / sublots;
  }
}

double Rounding::bound(double estimate, double magnitude) const {
  const double safe = std::max(0.0, estimate - relative_error_ * magnitude);
  return grain_ > 0 ? std::ceil(safe / grain_) * grain_ : safe;
}

// Without a grain, it keeps within the tolerance of improves().
double Rounding::cutoff(double incumbent, double magnitude) const {
  return incumbent - std::max(0.999 * grain_, 0.99e-12 * incumbent) + relative_error_ * magnitude;
}

}  // namespace flowlab::no_wait
