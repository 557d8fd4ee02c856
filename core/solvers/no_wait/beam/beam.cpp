#include "flowlab/solvers/no_wait/beam/beam.hpp"

#include <array>
#include <utility>

#include "flowlab/solvers/no_wait/beam/ranking.hpp"

namespace flowlab::no_wait {
namespace {

/// What one thread makes of some sets.
struct alignas(64) Brood {
  std::vector<Child> children;
  /// Where in `children` each job was last put.
  std::vector<int> places;
  double work = 0;

  /// Of the children from `first` on, which share a set, only the cheapest per last job stays.
  void add(const Child& child, int first) {
    int& place = places[child.job];
    if (place < first || place >= std::ssize(children) || children[place].job != child.job) {
      place = static_cast<int>(children.size());
      children.push_back(child);
    } else if (child.cost < children[place].cost) {
      children[place] = child;
    }
  }
};

class Beam {
 public:
  Beam(Pace& pace, Window& window, const Guide& guide, double cutoff, int width)
      : pace_(pace),
        window_(window),
        ranking_(window, guide),
        cutoff_(cutoff),
        width_(width),
        states_(*guide.multipliers),
        spare_(states_) {
    for (Brood& brood : broods_) brood.places.resize(window.size());
  }

  BeamResult run() {
    for (int position = 0; position < window_.size(); ++position) {
      const bool in_time = (position == 0 || adopt()) &&
                           ranking_.move_to(pace_, position, states_) && find_children();
      if (!in_time) return {{}, std::min(lowest_dropped_, lowest_open_), kept_};
      if (children_.empty()) return {{}, lowest_dropped_, kept_};
    }
    return {best_path(), lowest_dropped_, kept_};
  }

 private:
  /// Finds every child below a limit that lets about `width` through. It first tries a limit like
  /// the last position's, and so never looks at most options.
  bool find_children() {
    for (double slack = 1.2;; slack *= slack * 1.5) {
      const bool guessed = spread_ > 0 && slack < 100;
      limit_ = guessed ? std::min(cutoff_, lowest_open_ + slack * spread_) : cutoff_;
      children_.clear();
      if (!ranking_.list_options(pace_, limit_) || !expand_all()) return false;
      if (limit_ == cutoff_ || std::ssize(children_) >= 0.7 * width_) break;
    }
    keep_best();
    if (children_.empty()) return true;
    lowest_open_ = std::ranges::min(children_, {}, &Child::rank).rank;
    spread_ = limit_ < cutoff_ ? limit_ - lowest_open_ : 0;
    if (limit_ < cutoff_) lowest_dropped_ = std::min(lowest_dropped_, limit_);
    return true;
  }

  void expand(int set, Brood& brood) const {
    const auto missing = states_.missing(set);
    const int first_child = static_cast<int>(brood.children.size());
    int looked_at = 0;
    for (int parent = states_.first(set); parent < states_.first(set + 1); ++parent) {
      const States::State& state = states_[parent];
      for (const Option& option : ranking_.options(state.job)) {
        const double rank = ranking_.offset(parent) + option.key;
        if (rank >= limit_) break;
        ++looked_at;
        const Job twin = window_.twin(option.job);
        if (!has_bit(missing, option.job) || (twin >= 0 && has_bit(missing, twin))) continue;
        brood.add({state.cost + option.cost, rank, parent, option.job}, first_child);
      }
    }
    brood.work += 4.0 * looked_at;
  }

  /// In waves whose size does not depend on the threads, so that neither does the result.
  bool expand_all() {
    // Until a limit is known, every job may be a child of every set.
    const int fertility = limit_ == cutoff_ ? window_.size() : 4;
    const int sets_per_brood = 1 + std::max(1024, width_ / 4) / fertility;
    const int wave = sets_per_brood * static_cast<int>(broods_.size());
    for (int first = 0; first < states_.sets(); first += wave) {
      const int end = std::min(states_.sets(), first + wave);
      double work = 40.0 * (states_.first(end) - states_.first(first));
#pragma omp parallel for schedule(static, 1) num_threads(pace_.threads_for(work))
      for (int begin = first; begin < end; begin += sets_per_brood) {
        Brood& brood = broods_[(begin - first) / sets_per_brood];
        for (int set = begin; set < std::min(end, begin + sets_per_brood); ++set) {
          expand(set, brood);
        }
      }
      for (Brood& brood : broods_) {
        children_.insert(children_.end(), brood.children.begin(), brood.children.end());
        work += 20.0 * brood.children.size() + std::exchange(brood.work, 0);
        brood.children.clear();
      }
      if (!pace_.spend(work)) return false;
      if (std::ssize(children_) > 2 * width_) keep_best();
    }
    return true;
  }

  /// Keeps their order, and the earliest of ties: nth_element alone differs between libraries.
  void keep_best() {
    if (std::ssize(children_) <= width_) return;
    ranks_.resize(children_.size());
    std::ranges::transform(children_, ranks_.begin(), &Child::rank);
    std::nth_element(ranks_.begin(), ranks_.begin() + width_, ranks_.end());
    limit_ = ranks_[width_];
    auto ties = std::count(ranks_.begin(), ranks_.begin() + width_, limit_);
    std::size_t kept = 0;
    for (const Child& child : children_) {
      children_[kept] = child;
      kept += child.rank < limit_ || (child.rank == limit_ && ties-- > 0) ? 1 : 0;
    }
    children_.resize(kept);
  }

  bool adopt() {
    kept_ += children_.size();
    if (!spare_.adopt(pace_, states_, children_, history_.emplace_back())) return false;
    std::swap(states_, spare_);
    return true;
  }

  Sequence best_path() const {
    const Child best = std::ranges::min(
        children_, {}, [&](const Child& child) { return child.cost + window_.exit(child.job); });
    Sequence path{best.job};
    int state = best.parent;
    for (auto steps = history_.rbegin(); steps != history_.rend(); ++steps) {
      path.push_back((*steps)[state].job);
      state = (*steps)[state].parent;
    }
    std::ranges::reverse(path);
    return path;
  }

  std::array<Brood, 8> broods_;
  Pace& pace_;
  Window& window_;
  Ranking ranking_;
  double cutoff_;
  int width_;
  States states_;
  States spare_;
  std::vector<Child> children_;
  std::vector<double> ranks_;
  std::vector<std::vector<States::Step>> history_;
  /// Children from this rank up are dropped.
  double limit_ = infinity;
  /// From the best child to the limit, at the last position; 0 if it dropped none.
  double spread_ = 0;
  double lowest_dropped_ = infinity;
  double lowest_open_ = -infinity;
  std::uint64_t kept_ = 0;
};

}  // namespace

BeamResult run_beam(Pace& pace, Window& window, const Guide& guide, double cutoff, int width) {
  return Beam(pace, window, guide, cutoff, width).run();
}

double beam_work(const ArcCosts& arcs, int size, int width) {
  const double row = row_work(arcs, size, Precision::rough) + 0.5 * size + 200;
  return size * (row * std::min(width, size) / 2 + work_per_state * width + 100.0 * size);
}

int widest_beam(int size, double bytes) {
  return static_cast<int>(std::max(1.0, bytes / (8.25 * size + 300)));
}

}  // namespace flowlab::no_wait
