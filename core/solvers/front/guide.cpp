#include "flowlab/solvers/front/guide.hpp"

#include <algorithm>
#include <numeric>

#include "flowlab/bounds/assignment.hpp"
#include "flowlab/model/job_cost.hpp"

namespace flowlab::front {
namespace {

class GuideBuilder {
 public:
  GuideBuilder(const Instance& instance, SequenceView order, const Knobs& knobs)
      : instance_(instance),
        knobs_(knobs),
        jobs_(instance.jobs),
        machines_(instance.machines),
        makespan_(instance.problem.objective == Objective::makespan),
        loads_(machines_) {
    for (Job job = 0; job < jobs_; ++job) {
      for (int k = 0; k < machines_; ++k) loads_[k] += instance.time(job, k);
    }
    mean_load_ = std::max(1e-9, std::accumulate(loads_.begin(), loads_.end(), 0.0) / machines_);
    for (const Operation& done : build_schedule(instance, order).operations) {
      if (done.machine + 1 == machines_ && done.sublot + 1 == instance.problem.sublots)
        completions_.push_back(done.end);
    }
    slopes_.assign(jobs_ + 1, 0);
    for (int r = jobs_ - 1; r >= 0; --r) {
      slopes_[r] = makespan_ ? 1 : slopes_[r + 1] + slope_of(order[r], completions_[r]);
    }
  }

  std::vector<float> machine_weights() const {
    std::vector<float> weights((jobs_ + 1) * machines_);
    const bool queues = instance_.problem.shop == Shop::permutation;
    for (int r = 0; r < jobs_; ++r) {
      // The first machines count most at first, and the last ones at the end.
      const double edge = std::exp(-(jobs_ - r) * 2.0 / machines_) - std::exp(-r * 2.0 / machines_);
      const double lean = knobs_[tilt] +
                          ((queues ? 2 : 0) + knobs_[drift]) * (2.0 * r / jobs_ - 1) +
                          (2 + 2 * knobs_[ends]) * edge;
      float* row = &weights[r * machines_];
      for (int k = 0; k < machines_; ++k) {
        const double excess =
            std::clamp((loads_[k] / mean_load_ - 1) * std::sqrt(jobs_), -5.0, 5.0);
        row[k] = std::exp(
            std::clamp(lean * ((k + 0.5) / machines_ - 0.5) + 0.4 * (1 + knobs_[loads]) * excess,
                       -20.0, 20.0));
      }
      const double scale =
          slopes_[r] * std::exp(0.8 * knobs_[gain]) / std::accumulate(row, row + machines_, 0.0);
      for (int k = 0; k < machines_; ++k) row[k] *= scale;
    }
    // A complete order is ranked by its objective alone.
    if (makespan_) weights.back() = 1;
    return weights;
  }

  void foresee_waits(Guide& guide) const {
    // Without queues, the machines' times are even already.
    const bool pays = makespan_ || instance_.problem.shop == Shop::permutation;
    guide.waiting = static_cast<float>((pays ? 1 : 0) + 0.4 * knobs_[waits]);
    const int sublots = instance_.problem.sublots;
    for (int r = 0; r < jobs_; ++r) {
      const double factor =
          instance_.problem.learning.factor(r * sublots + 1, machines_ / 2, mean_load_ * r / jobs_);
      guide.next_times.push_back(static_cast<float>((0.8 + 0.4 * knobs_[next_work]) * factor *
                                                    mean_load_ / jobs_ / sublots));
    }
    // After the last job, no machine waits.
    guide.next_times.push_back(0);
  }

  /// [job][position]
  std::vector<double> costs(const std::vector<float>& weights,
                            std::span<const double> learnt) const {
    const int sublots = instance_.problem.sublots;
    std::vector<double> costs(static_cast<std::size_t>(jobs_) * jobs_);
    std::vector<double> burdens(jobs_);
    for (Job job = 0; job < jobs_; ++job)
      burdens[job] = burden_of(job) + learnt[job] * mean_load_ / jobs_;
    std::vector<double> scaled(machines_);
    for (int r = 0; r < jobs_; ++r) {
      const int level = makespan_ ? std::min(r + 1, jobs_ - 1) : r + 1;
      double total = 0;
      for (int k = 0; k < machines_; ++k) {
        const double factor = instance_.problem.learning.factor(r * sublots + (sublots + 1) / 2, k,
                                                                loads_[k] * r / jobs_);
        total += scaled[k] = weights[level * machines_ + k] * factor;
      }
      for (Job job = 0; job < jobs_; ++job) {
        const double* times = &instance_.processing[job * machines_];
        const double own = makespan_ ? 0 : add_completion(instance_, 0, job, completions_[r]);
        // A job that is not yet released would hold up all that follow.
        const double wait = std::max(0.0, instance_.release(job) - completions_[r]);
        costs[job * jobs_ + r] = std::inner_product(scaled.begin(), scaled.end(), times, own) +
                                 total * (burdens[job] + wait);
      }
    }
    return costs;
  }

 private:
  /// A job that is barely on time counts in part.
  double slope_of(Job job, double completion) const {
    const Objective objective = instance_.problem.objective;
    const double weight = uses_weights(objective) ? instance_.weight(job) : 1;
    if (!uses_due_dates(objective)) return weight;
    const double width = 3 * std::exp(knobs_[softness]) * mean_load_ / jobs_;
    return weight * (1e-3 + 1 / (1 + std::exp((instance_.due_dates[job] - completion) / width)));
  }

  /// The time that the job is expected to waste: uneven jobs fit few others.
  double burden_of(Job job) const {
    const double mean = instance_.total_time(job) / machines_;
    double deviation = 0;
    for (int k = 0; k < machines_; ++k)
      deviation += std::abs(instance_.time(job, k) - mean) / machines_;
    return 0.2 * knobs_[size] * mean + 0.3 * (1 + knobs_[spread]) * deviation;
  }

  const Instance& instance_;
  const Knobs& knobs_;
  int jobs_;
  int machines_;
  bool makespan_;
  std::vector<double> loads_;
  double mean_load_ = 0;
  /// By position.
  std::vector<double> completions_;
  std::vector<double> slopes_;
};

}  // namespace

std::optional<Guide> make_guide(const Search& search, Pace& pace, const Knobs& knobs,
                                std::span<const double> burdens, std::size_t stride) {
  const Instance& instance = search.instance();
  const int jobs = instance.jobs;
  const GuideBuilder builder(instance, search.best(), knobs);
  Guide guide{builder.machine_weights()};
  builder.foresee_waits(guide);
  std::vector<double> costs = builder.costs(guide.weights, burdens);
  pace.spend(jobs * (instance.machines * (60 + 0.7 * jobs) + 15.0 * jobs));
  const Assignment duals = solve_assignment(costs, jobs, [&] { return !pace.spend(7e4); });
  if (!duals.complete || !pace.running()) return std::nullopt;
  double largest = 1e-30;
  for (Job job = 0; job < jobs; ++job) {
    double least = INFINITY;
    for (int r = jobs - 1; r >= 0; --r) {
      double& cost = costs[job * jobs + r];
      cost = least = std::min(least, cost - duals.column_duals[r]);
      largest = std::max(largest, std::abs(least));
    }
  }
  guide.unit = static_cast<float>(largest * jobs / 2e9);
  guide.prices.resize((jobs + 1) * stride);
  for (Job job = 0; job < jobs; ++job) {
    for (int r = 0; r < jobs; ++r) {
      guide.prices[r * stride + job] =
          static_cast<std::int32_t>(costs[job * jobs + r] / guide.unit);
    }
  }
  return guide;
}

}  // namespace flowlab::front
