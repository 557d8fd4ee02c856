#pragma once

#include "flowlab/solvers/no_wait/window/layers.hpp"
#include "flowlab/solvers/pace.hpp"

namespace flowlab::no_wait {

struct Walk {
  /// With all multipliers paid.
  double cost;
  Sequence jobs;
};

/// Finds cheapest walks over a core of arcs. Each subgradient step needs the one before, so two
/// threads share the step itself: they label from both ends of the window to its middle.
class CoreWalks {
 public:
  /// It turns the arcs of the core's first half round, and overwrites both tables of labels.
  CoreWalks(Pace& pace, const Window& window, Layers& core, Labels& so_far, Labels& to_go);

  Walk cheapest(const Multipliers& multipliers);
  /// Brings the arcs' costs from the rebates of `before` to those of the window.
  void change_rebates(const Cuts& before);

 private:
  /// Continues a walk from the middle job to one end, and returns its next job. That is not
  /// `avoided`.
  Job trace(int direction, Job avoided, Sequence& walk) const;

  Pace* pace_;
  const Window* window_;
  std::span<Layer> core_;
  /// Unlike those of a forward pass, they hold the node's own multiplier.
  std::span<std::vector<Label>> so_far_;
  Labels* to_go_;
  int middle_;
  /// Of labelling once.
  double work_ = 0;
};

}  // namespace flowlab::no_wait
