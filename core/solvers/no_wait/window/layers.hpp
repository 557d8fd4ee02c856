#pragma once

#include <algorithm>
#include <span>
#include <vector>

#include "flowlab/solvers/no_wait/window/window.hpp"
#include "flowlab/solvers/pace.hpp"

/// The relaxation. A walk has one job at each position of a window and never goes i, j, i, but may
/// repeat and miss jobs. Each visit earns the job's multiplier, and all multipliers are paid once,
/// so a path costs what it did, and the cheapest walk is a lower bound.
namespace flowlab::no_wait {

using Multipliers = std::vector<double>;

/// The cheapest walks from one job at one position to one end of the window.
struct Label {
  /// The cheapest of all, and the cheapest that does not go by `neighbour`.
  double costs[2] = {infinity, infinity};
  Job neighbour = -1;

  double avoiding(Job job) const { return costs[neighbour == job ? 1 : 0]; }

  /// The cheapest walk through a job, from its labels to the two ends.
  double joined_to(const Label& other) const {
    return std::min(costs[0] + other.avoiding(neighbour), costs[1] + other.costs[0]);
  }

  void offer(double cost, Job by) {
    costs[1] = std::min(costs[1], std::max(costs[0], cost));
    neighbour = cost < costs[0] ? by : neighbour;
    costs[0] = std::min(costs[0], cost);
  }

  Label less(double multiplier) const {
    return {{costs[0] - multiplier, costs[1] - multiplier}, neighbour};
  }
};

/// [position][job]
using Labels = std::vector<std::vector<Label>>;

/// By position and job, how much dearer than the cheapest walk the cheapest one through there is.
using Detours = std::vector<std::vector<float>>;

/// Some of the arcs from one position to the next. Their costs are rounded, so they only steer.
struct Layer {
  struct Arc {
    Arc() = default;
    Arc(double exact, Job to) : cost(static_cast<float>(std::min(exact, 1e30))), next(to) {}

    float cost = 0;
    Job next = 0;
  };
  struct Node {
    Job job;
    int first_arc;
    int arc_count;
  };

  /// By job.
  std::vector<Node> nodes;
  std::vector<Arc> arcs;

  std::span<const Arc> arcs_of(const Node& node) const {
    return {arcs.data() + node.first_arc, static_cast<std::size_t>(node.arc_count)};
  }
};

using Layers = std::vector<Layer>;

/// Labels the last position, and makes room for the others.
void label_exits(const Window& window, const Multipliers& multipliers, Labels& to_go);

/// Labels the layer's nodes from the next position's labels.
void label_layer(const Layer& layer, const Multipliers& multipliers, const std::vector<Label>& next,
                 std::vector<Label>& labels);

inline double labelling_work(const Layer& layer) {
  return 20 + 4.0 * layer.nodes.size() + 1.5 * layer.arcs.size();
}

/// Brings the arcs' costs from the rebates of `before` to those of `now`. The first `turned` layers
/// list each arc under the job that it leads to.
void change_rebates(Pace& pace, std::span<Layer> layers, int turned, const Cuts& before,
                    const Cuts& now);

/// The first job of the cheapest walk, and its cost with all multipliers paid.
Label cheapest_start(const Window& window, const Multipliers& multipliers, const Labels& to_go);

}  // namespace flowlab::no_wait
