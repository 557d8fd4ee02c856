#include "flowlab/kernels/no_wait/delay_evaluator.hpp"

#include <algorithm>
#include <cmath>

#include "flowlab/kernels/no_wait/fast_arcs.hpp"
#include "flowlab/kernels/permutation/shop_times.hpp"
#include "flowlab/model/coverage.hpp"
#include "flowlab/model/job_cost.hpp"

namespace flowlab {
namespace {

/// `Cost` gives the cost of a job of weight 1 from its lateness. It is linear on both sides of 0.
template <class Cost>
class DelayEvaluator final : public Evaluator {
 public:
  DelayEvaluator(const Instance& instance, Cost cost)
      : arcs_(instance), cost_(cost), is_maximum_(is_maximum(instance.problem.objective)) {
    const Objective objective = instance.problem.objective;
    for (Job job = 0; job < instance.jobs; ++job) {
      due_dates_.push_back(uses_due_dates(objective) ? instance.due_dates[job] : 0);
      weights_.push_back(uses_weights(objective) ? instance.weight(job) : 1);
    }
  }

  std::unique_ptr<Evaluator> clone() const override {
    return std::make_unique<DelayEvaluator>(*this);
  }

 private:
  /// The first jobs of an order.
  struct Prefix {
    int length = 0;
    Job last = 0;
    double end = 0;
    double cost = 0;
  };

  double joint(double one, double other) const {
    return is_maximum_ ? std::max(one, other) : one + other;
  }

  void append(Prefix& prefix, Job job) {
    prefix.end += arcs_.gap(prefix.last, job, prefix.length++);
    prefix.last = job;
    prefix.cost = joint(prefix.cost, weights_[job] * cost_(prefix.end - due_dates_[job]));
  }

  double score(SequenceView order) override {
    Prefix prefix;
    for (const Job job : order) append(prefix, job);
    return prefix.cost;
  }

  void score_insertions(SequenceView order, SequenceView block, std::span<double> costs) override {
    const int count = static_cast<int>(order.size());
    lateness_.resize(count);
    delays_.resize(count);
    Prefix before;
    for (int slot = 0;; ++slot) {
      Prefix with_block = before;
      for (const Job job : block) append(with_block, job);
      costs[slot] = with_block.cost;
      if (slot == count) break;
      append(before, order[slot]);
      lateness_[slot] = before.end - due_dates_[order[slot]];
      delays_[slot] =
          with_block.end + arcs_.gap(with_block.last, order[slot], with_block.length) - before.end;
    }
    if (count > 0) add_later_jobs(order, costs.data());
  }

  /// Adds to each slot's cost those of the jobs after it, at that slot's delay.
  void add_later_jobs(SequenceView order, double* costs) const {
    const double* delays = delays_.data();
    const auto [least, most] = std::ranges::minmax(delays_);
    double latest = -HUGE_VAL;
    double constant = 0;
    double slope = 0;
    for (int i = static_cast<int>(order.size()) - 1; i >= 0; --i) {
      const double late = lateness_[i];
      const double weight = weights_[order[i]];
      if (is_maximum_) {
        latest = std::max(latest, late);
        costs[i] = std::max(costs[i], latest + delays[i]);
        continue;
      }
      if (late + least > 0 || late + most <= 0) {
        // Most jobs are late whichever the slot, or never, so their costs are linear in the delay.
        // The rate is that of moving further to this side.
        const double side = late + least > 0 ? 1 : -1;
        const double rate = cost_(2 * side) - cost_(side);
        constant += weight * (cost_(side) + rate * (side * late - 1));
        slope += weight * rate * side;
      } else {
        for (int slot = 0; slot <= i; ++slot) costs[slot] += weight * cost_(late + delays[slot]);
      }
      costs[i] += constant + slope * delays[i];
    }
  }

  FastArcs arcs_;
  Cost cost_;
  bool is_maximum_;
  /// By job.
  std::vector<double> due_dates_;
  std::vector<double> weights_;
  /// By position in the order, and by the slot before it.
  std::vector<double> lateness_;
  std::vector<double> delays_;
};

}  // namespace

bool suits_delay_evaluator(const Instance& instance) {
  using enum Objective;
  const Coverage coverage{
      .shops = {Shop::no_wait},
      .objectives = {weighted_flowtime, tardiness, weighted_tardiness, max_tardiness, tardy_jobs,
                     earliness_tardiness, weighted_earliness_tardiness},
      .features = {Feature::setups}};
  if (!coverage.covers(instance.shape())) return false;
  // Within these limits a double holds every sum, and no lateness passes for rounding.
  const auto is_small_and_whole = [](double x) { return x == std::floor(x) && std::abs(x) < 1e9; };
  const double heaviest = instance.weights.empty() ? 1 : std::ranges::max(instance.weights);
  return permutation::whole_horizon(instance) < 1e9 && instance.jobs * heaviest < 1e6 &&
         std::ranges::all_of(instance.due_dates, is_small_and_whole) &&
         std::ranges::all_of(instance.weights, is_small_and_whole);
}

std::unique_ptr<Evaluator> make_delay_evaluator(const Instance& instance) {
  const auto with = [&]<class Cost>(Cost cost) -> std::unique_ptr<Evaluator> {
    return std::make_unique<DelayEvaluator<Cost>>(instance, cost);
  };
  if (instance.problem.objective == Objective::tardy_jobs)
    return with([](double late) { return late > 0 ? 1.0 : 0.0; });
  if (uses_earliness(instance.problem.objective))
    return with([](double late) { return std::abs(late); });
  return with([](double late) { return (late + std::abs(late)) / 2; });
}

}  // namespace flowlab
