#include "flowlab/algorithms/exact/machine_bound.hpp"

#include <bit>
#include <limits>

#include "flowlab/algorithms/moves/insertion.hpp"

namespace flowlab {
namespace {

/// As many sets as there are, or as fit in 16 MB.
int cache_bits_for(const Instance& instance) {
  if (instance.jobs > 64) return 0;
  const unsigned entries = (2U << 20) / (instance.machines + 1);
  return std::min(instance.jobs, static_cast<int>(std::bit_width(entries)) - 1);
}

}  // namespace

ChungTongBound::ChungTongBound(const Instance& instance)
    : instance_(&instance),
      machines_(instance.machines),
      learning_(instance.problem.learning, instance.jobs, instance.machines),
      placed_(instance.jobs),
      cache_bits_(cache_bits_for(instance)),
      cached_sets_(std::size_t{1} << cache_bits_),
      cache_(cached_sets_.size() * machines_),
      runs_(machines_) {
  for (int k = 0; k < machines_; ++k) {
    ascending_.push_back(
        sorted_jobs(instance.jobs, [&](Job job) { return instance.time(job, k); }));
  }
  for (Job job = 0; job < std::min(instance.jobs, 64); ++job) {
    waiting_set_ |= std::uint64_t{1} << job;
  }
}

const double* ChungTongBound::cached_tails() {
  const std::uint64_t high_jobs = (waiting_set_ >> cache_bits_) * 0x9e3779b97f4a7c15 >> 32;
  const std::size_t slot = (waiting_set_ ^ high_jobs) & (cached_sets_.size() - 1);
  double* tails = &cache_[slot * machines_];
  if (cache_bits_ == 0 || cached_sets_[slot] != waiting_set_) {
    compute_tails(tails);
    cached_sets_[slot] = waiting_set_;
  }
  return tails;
}

// The paper's steps, read backwards from the bound. With s jobs placed, B_k the earliest start of
// job s+1 on machine k and L_k that of job n:
//   B_v >= B_k + G(k, v-1) f(s+1)                         G: the least run of any waiting job
//   L_k >= B_k + the n-s-1 shortest times, each x its f   and L_(k+1) >= B_k + all n-s of them
//   L_(k+1) >= L_k + the shortest time x f(n)             bound >= L_k + G(k, m) f(n)
void ChungTongBound::compute_tails(double* tails) {
  const int last = instance_->jobs - 1;
  waiting_.clear();
  for (Job job = 0; job <= last; ++job) {
    if (!is_placed(job)) waiting_.push_back(job);
  }
  double after_next_start = 0;
  for (int k = machines_ - 1; k >= 0; --k) {
    // Shortest first is the least sum only if the factors never rise, so they are not let rise.
    double factor = std::numeric_limits<double>::infinity();
    double all_but_one = 0;
    double all = 0;
    int position = placed_count_;
    for (const Job job : ascending_[k]) {
      if (is_placed(job)) continue;
      factor = std::min(factor, learning_(position++, k));
      all_but_one = all;
      all += factor * instance_->time(job, k);
    }
    least_runs(last, k);
    const double after_start = std::max(runs_.back(), runs_[k] + after_next_start);
    tails[k] = std::max(all_but_one + after_start, all + after_next_start);
    after_next_start = after_start;
    least_runs(placed_count_, k);
    for (int v = k + 1; v < machines_; ++v) tails[k] = std::max(tails[k], runs_[v - 1] + tails[v]);
  }
}

// runs_[v]: the least time that a waiting job at `position` spends on first_machine..v.
void ChungTongBound::least_runs(int position, int first_machine) {
  std::fill(runs_.begin() + first_machine, runs_.end(), std::numeric_limits<double>::infinity());
  for (const Job job : waiting_) {
    double run = 0;
    for (int v = first_machine; v < machines_; ++v) {
      run += instance_->time(job, v) * learning_(position, v);
      runs_[v] = std::min(runs_[v], run);
    }
  }
}

}  // namespace flowlab
