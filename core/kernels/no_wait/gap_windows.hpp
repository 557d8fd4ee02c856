#pragma once

#include <vector>

#include "flowlab/kernels/no_wait/fast_arcs.hpp"

namespace flowlab {

/// A search keeps most neighbours together and moves them only a little. So for each job this
/// keeps the exact gap from its usual predecessor at a window of positions. For separable costs.
class GapWindows {
 public:
  static constexpr int width = 32;

  explicit GapWindows(const ArcCosts& arcs);

  struct Pair {
    double unmoved;
    double moved;
  };

  /// The gap at `position`, which is not 0, and at `position + shift`.
  Pair gaps(FastArcs& arcs, Job previous, Job next, int position, int shift) {
    const Window& window = windows_[next];
    const int offset = position - window.first;
    if (window.previous != previous || offset < 0 || offset + shift >= width) [[unlikely]] {
      return miss(arcs, previous, next, position, shift);
    }
    const double* gap = &gaps_[next * stride + offset];
    return {gap[0], gap[shift]};
  }

 private:
  /// Not a power of two, which would crowd the windows into a few cache sets.
  static constexpr std::size_t stride = width + 8;

  struct Window {
    Job previous = -1;
    int first = 0;
  };
  struct Rival {
    Job previous = -1;
    int misses = 0;
  };

  Pair miss(FastArcs& arcs, Job previous, Job next, int position, int shift);

  std::vector<Window> windows_;
  std::vector<Rival> rivals_;
  std::vector<double> gaps_;
  /// By position, and padded by a window.
  std::vector<double> learning_;
  std::vector<double> setup_learning_;
};

/// gaps[i] is the gap at the position that learning[i] and setup_learning[i] belong to.
void gaps_across_positions(const ArcCosts& arcs, Job previous, Job next, const double* learning,
                           const double* setup_learning, double* gaps);

}  // namespace flowlab
