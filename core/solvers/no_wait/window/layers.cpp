#include "flowlab/solvers/no_wait/window/layers.hpp"

#include <numeric>

namespace flowlab::no_wait {

void label_exits(const Window& window, const Multipliers& multipliers, Labels& to_go) {
  if (to_go.empty()) to_go.assign(window.size(), std::vector<Label>(window.size()));
  for (Job job = 0; job < window.size(); ++job) {
    to_go.back()[job] = {{window.exit(job) - multipliers[job], infinity}, -1};
  }
}

void label_layer(const Layer& layer, const Multipliers& multipliers, const std::vector<Label>& next,
                 std::vector<Label>& labels) {
  for (const Layer::Node& node : layer.nodes) {
    Label label;
    for (const Layer::Arc& arc : layer.arcs_of(node)) {
      label.offer(arc.cost + next[arc.next].avoiding(node.job), arc.next);
    }
    labels[node.job] = label.less(multipliers[node.job]);
  }
}

void change_rebates(Pace& pace, std::span<Layer> layers, int turned, const Cuts& before,
                    const Cuts& now) {
  if (before.prices() == now.prices()) return;
  Cuts change = now;
  std::vector<double> prices = now.prices();
  std::ranges::transform(prices, before.prices(), prices.begin(), std::minus());
  change.set_prices(prices);
  double work = 0;
  for (const Layer& layer : layers) work += 2.0 * layer.arcs.size();
#pragma omp parallel for num_threads(pace.threads_for(work, 2))
  for (int position = 0; position < std::ssize(layers); ++position) {
    Layer& layer = layers[position];
    for (const Layer::Node& node : layer.nodes) {
      for (Layer::Arc& arc : std::span(layer.arcs).subspan(node.first_arc, node.arc_count)) {
        arc.cost -= static_cast<float>(position < turned ? change.rebate(arc.next, node.job)
                                                         : change.rebate(node.job, arc.next));
      }
    }
  }
  pace.spend(work);
}

Label cheapest_start(const Window& window, const Multipliers& multipliers, const Labels& to_go) {
  Label start;
  for (Job job = 0; job < window.size(); ++job) {
    start.offer(window.priced_entry(job) + to_go.front()[job].costs[0], job);
  }
  return start.less(-std::accumulate(multipliers.begin(), multipliers.end(), 0.0));
}

}  // namespace flowlab::no_wait
