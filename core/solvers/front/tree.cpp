#include "flowlab/solvers/front/tree.hpp"

#include <algorithm>
#include <unordered_map>

#include "flowlab/solvers/front/rest_bound.hpp"
#include "flowlab/solvers/front/tuning.hpp"

namespace flowlab::front {
namespace {

/// Fronts that have been searched, by their set of jobs. One that is no better in any number than
/// another with the same jobs can lead to no better order.
class SearchedFronts {
 public:
  explicit SearchedFronts(const Instance& instance) : has_setups_(!instance.setups.empty()) {
    const Problem& problem = instance.problem;
    // In the no-idle shop, less work done is not always better, and earlier completions still move.
    const bool comparable =
        problem.shop != Shop::no_idle ||
        (problem.objective == Objective::makespan && !has_setups_ && problem.learning.is_none());
    applies_ = comparable && instance.jobs <= set_bits;
  }

  /// Whether it is beaten; if not, it is remembered while there is room.
  bool beat(const Front& front, SequenceView order) {
    if (!applies_) return false;
    std::uint64_t key = has_setups_ ? static_cast<std::uint64_t>(front.last) << set_bits : 0;
    for (const Job job : order) key |= std::uint64_t{1} << job;
    const std::vector<double>& times = front.lags.empty() ? front.free : front.lags;
    if (const auto found = rows_.find(key); found != rows_.end()) {
      for (auto row = found->second.begin(); row != found->second.end();
           row += std::ssize(times) + 1) {
        if (*row <= front.cost &&
            std::equal(times.begin(), times.end(), row + 1, std::greater_equal()))
          return true;
      }
    }
    if (numbers_ > tuning::remembered_numbers) return false;
    std::vector<double>& rows = rows_[key];
    if (rows.size() >= most_rows * (times.size() + 1)) return false;
    numbers_ += times.size() + (rows.empty() ? 12 : 1);
    rows.push_back(front.cost);
    rows.insert(rows.end(), times.begin(), times.end());
    return false;
  }

 private:
  static constexpr int set_bits = 58;
  static constexpr std::size_t most_rows = 200;

  bool has_setups_;
  bool applies_ = false;
  std::size_t numbers_ = 0;
  /// Rows of a cost and the machines' times.
  std::unordered_map<std::uint64_t, std::vector<double>> rows_;
};

class Tree {
 public:
  Tree(Search& search, Pace& pace, double until)
      : search_(&search),
        pace_(&pace),
        until_(until),
        steps_(search.instance()),
        bound_(search.instance(), steps_),
        searched_(search.instance()),
        fronts_(search.jobs() + 1, steps_.empty()),
        waiting_(search.jobs(), 1) {}

  /// Whether it has searched all orders that begin with order_.
  bool explore() {
    const Instance& instance = search_->instance();
    const int left = instance.jobs - static_cast<int>(order_.size());
    std::vector<std::pair<double, Job>> children;
    for (Job job = 0; job < instance.jobs; ++job) {
      if (waiting_[job] == 0) continue;
      const Front& child = place(job);
      if (left > 1) children.emplace_back(bound_(child, waiting_), job);
      if (left == 1 && improves(steps_.objective(child), search_->best_objective())) {
        search_->offer(order_, search_->evaluator().objective(order_));
      }
      take_back();
      search_->count_nodes(1);
      if (!pace_->spend(60 + instance.machines * (instance.jobs + 5.0 * left)) ||
          pace_->spent() > until_)
        return false;
    }
    std::ranges::sort(children);
    return std::ranges::all_of(children, [&](const auto& child) {
      if (!improves(child.first, search_->best_objective())) return true;
      const Front& front = place(child.second);
      const bool done = searched_.beat(front, order_) || explore();
      take_back();
      return done;
    });
  }

 private:
  const Front& place(Job job) {
    Front& front = fronts_[order_.size() + 1] = fronts_[order_.size()];
    steps_.append(front, job);
    order_.push_back(job);
    waiting_[job] = 0;
    return front;
  }

  void take_back() {
    waiting_[order_.back()] = 1;
    order_.pop_back();
  }

  Search* search_;
  Pace* pace_;
  double until_;
  FrontSteps steps_;
  RestBound bound_;
  SearchedFronts searched_;
  /// By length.
  std::vector<Front> fronts_;
  std::vector<char> waiting_;
  Sequence order_;
};

}  // namespace

double root_bound(const Instance& instance) {
  const FrontSteps steps(instance);
  return RestBound(instance, steps)(steps.empty(), std::vector<char>(instance.jobs, 1));
}

void search_tree(Search& search, Pace& pace, double nanoseconds) {
  if (!pace.running() || search.jobs() > tuning::most_tree_jobs) return;
  if (Tree(search, pace, pace.spent() + nanoseconds).explore()) search.prove_optimal();
}

}  // namespace flowlab::front
