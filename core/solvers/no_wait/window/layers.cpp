#include "flowlab/solvers/no_wait/window/layers.hpp"

#include <numeric>

namespace flowlab::no_wait {

void label_exits(const Window& window, const Multipliers& multipliers, Labels& to_go) {
  if (to_go.empty()) to_go.assign(window.size(), std::vector<Label>(window.size()));
  for (Job job = 0; job < window.size(); ++job) {
    to_go.back()[job] = {{window.exit(job) - multipliers[job], infinity}, -1};
  }
}

double label_layer(const Layer& layer, const Multipliers& multipliers,
                   const std::vector<Label>& next, std::vector<Label>& labels) {
  for (const Layer::Node& node : layer.nodes) {
    Label label;
    for (const Layer::Arc& arc : layer.arcs_of(node)) {
      label.offer(arc.cost + next[arc.next].avoiding(node.job), arc.next);
    }
    labels[node.job] = label.less(multipliers[node.job]);
  }
  return 20 + 4.0 * layer.nodes.size() + 1.5 * layer.arcs.size();
}

double change_rebates(Layers& layers, const Cuts& before, const Cuts& now) {
  if (before.prices() == now.prices()) return 0;
  Cuts change = now;
  std::vector<double> prices = now.prices();
  std::ranges::transform(prices, before.prices(), prices.begin(), std::minus());
  change.set_prices(prices);
  double work = 0;
  for (Layer& layer : layers) {
    for (const Layer::Node& node : layer.nodes) {
      for (Layer::Arc& arc : std::span(layer.arcs).subspan(node.first_arc, node.arc_count)) {
        arc.cost -= static_cast<float>(change.rebate(node.job, arc.next));
      }
    }
    work += 2.0 * layer.arcs.size();
  }
  return work;
}

Label cheapest_start(const Window& window, const Multipliers& multipliers, const Labels& to_go) {
  Label start;
  for (Job job = 0; job < window.size(); ++job) {
    start.offer(window.priced_entry(job) + to_go.front()[job].costs[0], job);
  }
  return start.less(-std::accumulate(multipliers.begin(), multipliers.end(), 0.0));
}

Sequence trace_walk(const Layers& layers, const Labels& to_go, Job job) {
  Sequence walk{job};
  Job previous = -1;
  for (std::size_t position = 0; position < layers.size(); ++position) {
    Job next = to_go[position][job].neighbour;
    if (next == previous) {
      const Layer& layer = layers[position];
      const auto node = std::ranges::lower_bound(layer.nodes, job, {}, &Layer::Node::job);
      Label other;
      for (const Layer::Arc& arc : layer.arcs_of(*node)) {
        if (arc.next == previous) continue;
        other.offer(arc.cost + to_go[position + 1][arc.next].avoiding(job), arc.next);
      }
      next = other.neighbour;
    }
    previous = job;
    job = next;
    walk.push_back(job);
  }
  return walk;
}

}  // namespace flowlab::no_wait
