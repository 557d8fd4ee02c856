#include "flowlab/solvers/no_wait/bound/core_arcs.hpp"

#include <array>

namespace flowlab::no_wait {
namespace {

struct RatedArc {
  float detour;
  Job job;
  Layer::Arc arc;
};

struct alignas(128) Chooser {
  std::vector<RatedArc> rated;
  /// Arcs with a longer detour are unlikely to be kept.
  float limit = std::numeric_limits<float>::max();
  /// Of the last layer.
  double work = 0;
};

/// Each job's least detour. Arcs are rated net of it, or a job whose multiplier is too low would
/// drop out of the core, where nothing would tell how far to raise it.
std::vector<float> least_detours(const Detours& detours) {
  std::vector<float> least = detours.front();
  for (const auto& layer : detours) {
    for (std::size_t job = 0; job < least.size(); ++job) {
      least[job] = std::min(least[job], layer[job]);
    }
  }
  return least;
}

float highest_kept(const std::vector<RatedArc>& rated, int count) {
  std::vector<float> detours(rated.size());
  std::ranges::transform(rated, detours.begin(), &RatedArc::detour);
  const auto last = detours.begin() + std::min<std::ptrdiff_t>(count, std::ssize(rated)) - 1;
  std::nth_element(detours.begin(), last, detours.end());
  return *last;
}

void add_arc(Layer& layer, Job job, Layer::Arc arc) {
  if (layer.nodes.empty() || layer.nodes.back().job != job) {
    layer.nodes.push_back({job, static_cast<int>(layer.arcs.size()), 0});
  }
  ++layer.nodes.back().arc_count;
  layer.arcs.push_back(arc);
}

/// Drops the arcs that no walk from the start can reach.
void drop_unreached(Layer& layer, std::vector<char>& reached) {
  std::erase_if(layer.nodes, [&](const Layer::Node& node) { return !reached[node.job]; });
  std::ranges::fill(reached, false);
  for (const Layer::Node& node : layer.nodes) {
    for (const Layer::Arc& arc : layer.arcs_of(node)) reached[arc.next] = true;
  }
}

}  // namespace

bool pass_forward(Pace& pace, const Window& window, const Layers& pool,
                  const Multipliers& multipliers, const Labels& to_go, ForwardPass& forward) {
  const int size = window.size();
  forward.so_far.resize(size);
  forward.detours.resize(size);
  forward.so_far.front().resize(size);
  forward.cheapest = infinity;
  for (Job job = 0; job < size; ++job) {
    forward.so_far.front()[job] = {{window.priced_entry(job), infinity}, -1};
    forward.cheapest =
        std::min(forward.cheapest, window.priced_entry(job) + to_go.front()[job].costs[0]);
  }
  for (int position = 0; position < size; ++position) {
    const auto& labels = forward.so_far[position];
    forward.detours[position].resize(size);
    for (Job job = 0; job < size; ++job) {
      const double through = labels[job].joined_to(to_go[position][job]);
      forward.detours[position][job] = static_cast<float>(through - forward.cheapest);
    }
    if (position + 1 == size) break;
    const Layer& layer = pool[position];
    if (!pace.spend(2.0 * layer.arcs.size())) return false;
    auto& next = forward.so_far[position + 1];
    next.assign(size, {});
    for (const Layer::Node& node : layer.nodes) {
      const Label label = labels[node.job].less(multipliers[node.job]);
      for (const Layer::Arc& arc : layer.arcs_of(node)) {
        next[arc.next].offer(label.avoiding(arc.next) + arc.cost, node.job);
      }
    }
  }
  return true;
}

bool choose_core(Pace& pace, const Window& window, const Layers& pool,
                 const Multipliers& multipliers, const Labels& to_go, const ForwardPass& forward,
                 int arcs, Layers& core) {
  constexpr float any = std::numeric_limits<float>::max();
  std::vector<float> least = least_detours(forward.detours);
  for (float& detour : least) detour = detour < any ? detour : 0;
  const auto choose_layer = [&](int position, Chooser& chooser) {
    const Layer& layer = pool[position];
    const Job from = window.path()[position];
    const Job to = window.path()[position + 1];
    auto& [rated, limit, work] = chooser;
    rated.clear();
    for (const Layer::Node& node : layer.nodes) {
      const Job job = node.job;
      if (job == from) {
        rated.push_back(
            {-any, job, {window.cost(from, to, position + 1) - window.rebate(from, to), to}});
      }
      const Label label =
          forward.so_far[position][job].less(multipliers[job] + forward.cheapest + least[job]);
      for (const Layer::Arc& arc : layer.arcs_of(node)) {
        const double detour = label.avoiding(arc.next) + arc.cost - least[arc.next] +
                              to_go[position + 1][arc.next].avoiding(job);
        if (detour <= limit && (job != from || arc.next != to)) {
          rated.push_back({static_cast<float>(detour), job, arc});
        }
      }
    }
    work = 1.5 * layer.arcs.size() + 25.0 * rated.size();
    const float highest = highest_kept(rated, arcs);
    core[position].nodes.clear();
    core[position].arcs.clear();
    for (const RatedArc& candidate : rated) {
      if (candidate.detour <= highest) add_arc(core[position], candidate.job, candidate.arc);
    }
    // The next layer is much like this one, which spares rating most of its arcs twice.
    limit = std::ssize(rated) < arcs || highest <= 0 ? any : std::min(any, 1.3F * highest);
  };
  core.resize(pool.size());
  // One for each half of the window.
  std::array<Chooser, 2> choosers;
  const int layers = static_cast<int>(pool.size());
  const int middle = (layers + 1) / 2;
  for (int position = 0; position < middle; ++position) {
#pragma omp parallel for num_threads(pace.threads_for(10.0 * pool[position].arcs.size(), 2))
    for (int half = 0; half < 2; ++half) {
      if (half * middle + position < layers) choose_layer(half * middle + position, choosers[half]);
    }
    if (!pace.spend(choosers[0].work + choosers[1].work)) return false;
  }
  std::vector<char> reached(window.size(), true);
  for (Layer& layer : core) drop_unreached(layer, reached);
  return true;
}

}  // namespace flowlab::no_wait
