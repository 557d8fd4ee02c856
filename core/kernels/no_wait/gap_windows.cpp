#include "flowlab/kernels/no_wait/gap_windows.hpp"

#include <algorithm>

namespace flowlab {

GapWindows::GapWindows(const ArcCosts& arcs)
    : windows_(arcs.jobs()),
      rivals_(arcs.jobs()),
      gaps_(arcs.jobs() * stride),
      learning_(arcs.jobs() + width),
      setup_learning_(arcs.jobs() + width) {
  for (int position = 0; position < arcs.jobs(); ++position) {
    learning_[position] = arcs.learning()(position, 0);
    setup_learning_[position] = arcs.setup_learning()(position, 0);
  }
}

GapWindows::Pair GapWindows::miss(FastArcs& arcs, Job previous, Job next, int position, int shift) {
  // Most new neighbours are passing ones, left by a removal, and not worth a window.
  constexpr int misses_to_move_in = 6;
  Rival& rival = rivals_[next];
  rival = {previous, rival.previous == previous ? rival.misses + 1 : 1};
  const bool wanted = windows_[next].previous == previous || rival.misses >= misses_to_move_in;
  if (!wanted || shift >= width) {
    return {arcs.gap(previous, next, position), arcs.gap(previous, next, position + shift)};
  }
  rival = {};
  const int first = std::max(1, position - (width - 1 - shift) / 2);
  double* gaps = &gaps_[next * stride];
  windows_[next] = {previous, first};
  gaps_across_positions(arcs.plain(), previous, next, &learning_[first], &setup_learning_[first],
                        gaps);
  return {gaps[position - first], gaps[position - first + shift]};
}

}  // namespace flowlab
