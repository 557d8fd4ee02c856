#pragma once

#include <algorithm>
#include <vector>

#include "flowlab/model/sequence.hpp"

namespace flowlab::permutation {

/// The least sum of (a job's value) x (its position's weight) pairs the smallest values with the
/// largest weights.
class Rearrangement {
 public:
  /// By job and by position; none may be negative.
  Rearrangement(const std::vector<double>& values, std::vector<double> weights)
      : weights_(std::move(weights)), falling_(std::is_sorted(weights_.rbegin(), weights_.rend())) {
    for (Job job = 0; job < std::ssize(values); ++job) ascending_.emplace_back(values[job], job);
    std::ranges::sort(ascending_);
    free_.resize(values.size() + 1);
  }

  /// For each free job, adds to sums[job] the least sum of the other free jobs over as many
  /// positions from `first` on.
  template <class Node>
  void add_least_without_each(const Node& node, int first, double* sums) {
    int count = 0;
    for (const auto& entry : ascending_) {
      free_[count] = entry;
      count += node.is_free(entry.second) ? 1 : 0;
    }
    const double* weights = weights_.data() + first;
    if (!falling_) {
      sorted_.assign(weights, weights + count - 1);
      std::ranges::sort(sorted_, std::greater<>());
      weights = sorted_.data();
    }
    double smaller = 0;
    double larger = 0;
    for (int i = 1; i < count; ++i) {
      smaller += free_[i - 1].first * weights[i - 1];
      sums[free_[i].second] += smaller;
      const int mirrored = count - i;
      larger += free_[mirrored].first * weights[mirrored - 1];
      sums[free_[mirrored - 1].second] += larger;
    }
  }

 private:
  std::vector<double> weights_;
  bool falling_;
  std::vector<std::pair<double, Job>> ascending_;
  std::vector<std::pair<double, Job>> free_;
  std::vector<double> sorted_;
};

}  // namespace flowlab::permutation
