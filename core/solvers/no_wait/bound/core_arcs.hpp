#pragma once

#include "flowlab/solvers/no_wait/window/layers.hpp"
#include "flowlab/solvers/pace.hpp"

namespace flowlab::no_wait {

/// The cheapest walks from the start of the window over a pool of arcs.
struct ForwardPass {
  /// Without the node's own multiplier.
  Labels so_far;
  Detours detours;
  /// Of the cheapest walk, with no multiplier paid.
  double cheapest = 0;
};

/// False if the budget ran out.
bool pass_forward(Pace& pace, const Window& window, const Layers& pool,
                  const Multipliers& multipliers, const Labels& to_go, ForwardPass& forward);

/// Chooses, for each layer, about `arcs` arcs of the pool that lie on the cheapest walks. The
/// window's path is among them, so that the multipliers stay bounded. False if the budget ran out.
bool choose_core(Pace& pace, const Window& window, const Layers& pool,
                 const Multipliers& multipliers, const Labels& to_go, const ForwardPass& forward,
                 int arcs, Layers& core);

}  // namespace flowlab::no_wait
