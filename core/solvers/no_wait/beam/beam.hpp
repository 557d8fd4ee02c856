#pragma once

#include "flowlab/solvers/no_wait/window/layers.hpp"
#include "flowlab/solvers/pace.hpp"

namespace flowlab::no_wait {

/// What steers a beam: the relaxation's cost of finishing from each node.
struct Guide {
  const Multipliers* multipliers = nullptr;
  const Labels* to_go = nullptr;
  Precision precision = Precision::rough;
  /// If given, states also pay for the jobs whose good positions they have passed. That finds
  /// better paths, but proves nothing.
  const Detours* detours = nullptr;
};

struct BeamResult {
  /// The best path found, or none.
  Sequence path;
  /// The lowest estimate among the states dropped for want of room or time; infinite if none was.
  /// With labels from all arcs and no detours, every path below the cutoff that is better than
  /// `path` costs at least this, but for rounding.
  double lowest_dropped = infinity;
  std::uint64_t states = 0;
};

/// Dynamic programming over (set of jobs placed, last job), one position at a time. It prunes the
/// states whose estimate reaches `cutoff` and keeps the best `width` of the others.
BeamResult run_beam(Pace& pace, Window& window, const Guide& guide, double cutoff, int width);

inline constexpr double work_per_state = 150;

/// About what a beam with rough costs takes.
double beam_work(const ArcCosts& arcs, int size, int width);

/// The widest beam that fits into this much memory.
int widest_beam(int size, double bytes);

}  // namespace flowlab::no_wait
