#include "flowlab/solvers/no_wait/bound/pricing.hpp"

namespace flowlab::no_wait {
namespace {

struct Successor {
  double cost;
  Job job;
};

constexpr double work_per_successor = 22;

/// Puts `entering` into the sorted `list`, whose last entry it replaces.
void sift(std::span<Successor> list, Successor entering) {
  std::size_t at = list.size() - 1;
  for (; at > 0 && entering.cost < list[at - 1].cost; --at) list[at] = list[at - 1];
  list[at] = entering;
}

/// Each job's best successors. They change little from one position to the next.
class Pricer {
 public:
  Pricer(Window& window, int successors)
      : window_(window), successors_(successors), cheapest_(window.stride(), infinity) {
    for (Job job = 0; job < window.size(); ++job) {
      for (int rank = 1; rank <= successors; ++rank) {
        best_.push_back({0, (job + rank) % window.size()});
      }
    }
  }

  void look_ahead(const std::vector<Label>& next) {
    next_ = &next;
    for (Job job = 0; job < window_.size(); ++job) cheapest_[job] = next[job].costs[0];
  }

  /// listed_by[j] becomes `job` for the jobs j that it must not list again.
  Label price(Job job, Sequence& listed_by, Sequence& room, Layer& layer) {
    const Row row = window_.row(job);
    const auto rated = [&](Job next) {
      return Successor{row[next] + (*next_)[next].avoiding(job), next};
    };
    const int first = job * successors_;
    const auto best = std::span(best_).subspan(first, successors_);
    listed_by[job] = job;
    for (std::size_t count = 1; count <= best.size(); ++count) {
      listed_by[best[count - 1].job] = job;
      sift(best.first(count), rated(best[count - 1].job));
    }
    for (const Job next : jobs_below(row, cheapest_, best.back().cost, room)) {
      if (listed_by[next] == job) continue;
      const Successor entering = rated(next);
      if (entering.cost < best.back().cost) sift(best, entering);
    }
    layer.nodes[job] = {job, first, successors_};
    for (int rank = 0; rank < successors_; ++rank) {
      layer.arcs[first + rank] = {row[best[rank].job], best[rank].job};
    }
    return {{best[0].cost, successors_ > 1 ? best[1].cost : infinity}, best[0].job};
  }

 private:
  Window& window_;
  int successors_;
  std::vector<Successor> best_;
  const std::vector<Label>* next_ = nullptr;
  std::vector<double> cheapest_;
};

}  // namespace

double pricing_work(const ArcCosts& arcs, int size, Precision precision, int successors) {
  const double selection = 0.5 * size + work_per_successor * std::min(successors, size);
  return (row_work(arcs, size, precision) + selection) * size * size;
}

bool price_all_arcs(Pace& pace, Window& window, Precision precision, const Multipliers& multipliers,
                    int successors, Labels& to_go, Layers& pool) {
  const int size = window.size();
  if (!pace.running()) return false;
  successors = std::min(successors, size - 1);
  Pricer pricer(window, successors);
  label_exits(window, multipliers, to_go);
  pool.resize(size - 1);
  for (int position = size - 2; position >= 0; --position) {
    double work = window.move_to(position + 1, precision);
    for (Job job = 0; job < size; ++job) {
      work += window.work_for(job) + work_per_successor * successors;
    }
    if (!pace.spend(work)) return false;
    pricer.look_ahead(to_go[position + 1]);
    Layer& layer = pool[position];
    layer.nodes.resize(size);
    layer.arcs.resize(static_cast<std::size_t>(size) * successors);
#pragma omp parallel num_threads(pace.threads_for(work))
    {
      Sequence listed_by(size, -1);
      Sequence room(window.stride());
#pragma omp for schedule(static)
      for (Job job = 0; job < size; ++job) {
        to_go[position][job] = pricer.price(job, listed_by, room, layer).less(multipliers[job]);
      }
    }
  }
  return true;
}

}  // namespace flowlab::no_wait
