#include "flowlab/solvers/no_wait/bound/core_walks.hpp"

#include <numeric>
#include <utility>

namespace flowlab::no_wait {
namespace {

Layer turned_round(const Layer& layer, int jobs) {
  std::vector<int> places(jobs);
  for (const Layer::Node& node : layer.nodes) {
    for (const Layer::Arc& arc : layer.arcs_of(node)) ++places[arc.next];
  }
  Layer turned;
  int count = 0;
  for (Job job = 0; job < jobs; ++job) {
    if (places[job] > 0) turned.nodes.push_back({job, count, places[job]});
    count += std::exchange(places[job], count);
  }
  turned.arcs.resize(count);
  for (const Layer::Node& node : layer.nodes) {
    for (const Layer::Arc& arc : layer.arcs_of(node))
      turned.arcs[places[arc.next]++] = {arc.cost, node.job};
  }
  return turned;
}

}  // namespace

CoreWalks::CoreWalks(Pace& pace, const Window& window, Layers& core, Labels& so_far, Labels& to_go)
    : pace_(&pace),
      window_(&window),
      core_(core),
      so_far_(so_far),
      to_go_(&to_go),
      middle_(window.size() / 2),
      work_(30.0 * window.size()) {
  for (const Layer& layer : core) work_ += labelling_work(layer);
#pragma omp parallel for num_threads(pace.threads_for(work_, 2))
  for (int position = 0; position < middle_; ++position) {
    core[position] = turned_round(core[position], window.size());
  }
  for (int position = middle_; position < window.size(); ++position) {
    std::ranges::fill(to_go[position], Label{});
  }
  std::ranges::fill(so_far[middle_], Label{});
  pace.spend(2 * work_);
}

Walk CoreWalks::cheapest(const Multipliers& multipliers) {
  const int size = window_->size();
  Labels& to_go = *to_go_;
#pragma omp parallel for num_threads(pace_->threads_for(work_, 2))
  for (int half = 0; half < 2; ++half) {
    if (half == 0) {
      for (Job job = 0; job < size; ++job) {
        so_far_[0][job] = {{window_->priced_entry(job) - multipliers[job], infinity}, -1};
      }
      for (int at = 0; at < middle_; ++at)
        label_layer(core_[at], multipliers, so_far_[at], so_far_[at + 1]);
    } else {
      label_exits(*window_, multipliers, to_go);
      for (int at = size - 2; at >= middle_; --at)
        label_layer(core_[at], multipliers, to_go[at + 1], to_go[at]);
    }
  }
  pace_->spend(work_);

  Label through;
  for (Job job = 0; job < size; ++job) {
    // Both labels have earned its multiplier.
    through.offer(so_far_[middle_][job].joined_to(to_go[middle_][job]) + multipliers[job], job);
  }
  Walk walk{std::accumulate(multipliers.begin(), multipliers.end(), through.costs[0]),
            Sequence(size, through.neighbour)};
  const Label& back = so_far_[middle_][through.neighbour];
  const Label& ahead = to_go[middle_][through.neighbour];
  // The side that would lose more by a detour keeps its cheapest neighbour.
  const int first = back.costs[0] + ahead.costs[1] <= back.costs[1] + ahead.costs[0] ? -1 : 1;
  trace(-first, trace(first, -1, walk.jobs), walk.jobs);
  return walk;
}

Job CoreWalks::trace(int direction, Job avoided, Sequence& walk) const {
  const auto labels = direction < 0 ? so_far_ : std::span(*to_go_);
  Job first = -1;
  for (int at = middle_; at != (direction < 0 ? 0 : window_->size() - 1); at += direction) {
    const Job job = walk[at];
    Job next = labels[at][job].neighbour;
    if (next == avoided) {
      const Layer& layer = core_[direction < 0 ? at - 1 : at];
      const auto node = std::ranges::lower_bound(layer.nodes, job, {}, &Layer::Node::job);
      Label other;
      for (const Layer::Arc& arc : layer.arcs_of(*node)) {
        if (arc.next == avoided) continue;
        other.offer(arc.cost + labels[at + direction][arc.next].avoiding(job), arc.next);
      }
      next = other.neighbour;
    }
    if (at == middle_) first = next;
    avoided = job;
    walk[at + direction] = next;
  }
  return first;
}

void CoreWalks::change_rebates(const Cuts& before) {
  no_wait::change_rebates(*pace_, core_, middle_, before, window_->cuts());
}

}  // namespace flowlab::no_wait
