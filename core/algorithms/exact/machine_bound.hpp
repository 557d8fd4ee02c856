#pragma once

#include <algorithm>
#include <cstdint>
#include <vector>

#include "flowlab/model/instance.hpp"
#include "flowlab/model/sequence.hpp"

namespace flowlab {

/// Chung and Tong's lower bound on the permutation makespan of all orders that begin with the
/// placed jobs. Their steps only add and take maxima, so the bound is
///
///   max over machines k of completion_k + tail_k,
///
/// where the tails depend on nothing but the set of waiting jobs. They are cached by that set.
class ChungTongBound {
 public:
  explicit ChungTongBound(const Instance& instance);

  bool is_placed(Job job) const { return placed_[job] != 0; }
  void place(Job job) { toggle(job, 1); }
  void take_back(Job job) { toggle(job, -1); }

  /// `completions` are those of the last placed job, by machine. One job at least must wait.
  double value(const double* completions) {
    const double* tails = cached_tails();
    double bound = 0;
    for (int k = 0; k < machines_; ++k) bound = std::max(bound, completions[k] + tails[k]);
    return bound;
  }

  const FactorTable& learning() const { return learning_; }

 private:
  void toggle(Job job, int change) {
    placed_[job] ^= 1;
    placed_count_ += change;
    waiting_set_ ^= std::uint64_t{1} << (job % 64);
  }
  const double* cached_tails();
  void compute_tails(double* tails);
  void least_runs(int position, int first_machine);

  const Instance* instance_;
  int machines_;
  FactorTable learning_;
  /// By machine: the jobs by ascending time.
  std::vector<Sequence> ascending_;
  std::vector<int> placed_;
  int placed_count_ = 0;
  /// One bit for each job; it names the set only up to 64 jobs, and there is no cache beyond.
  std::uint64_t waiting_set_ = 0;
  int cache_bits_;
  std::vector<std::uint64_t> cached_sets_;
  std::vector<double> cache_;
  Sequence waiting_;
  std::vector<double> runs_;
};

}  // namespace flowlab
