#pragma once

#include "flowlab/kernels/permutation/aligned_rows.hpp"
#include "flowlab/kernels/permutation/job_lanes.hpp"

namespace flowlab::permutation {

/// Scores the reinsertion of several jobs at once, through the wide kernel.
template <class Time>
class WideScan {
 public:
  explicit WideScan(const ShopTimes<Time>& times) : times_(&times) {}

  /// How many jobs return within a millisecond; 1 where the kernel does not apply or pay.
  static std::size_t batch(const ShopTimes<Time>& times) {
    if (!times.has_tails || !times.makespan || times.has_setups || times.has_releases) return 1;
    const std::size_t bytes = sizeof(Time) * times.jobs * times.machines * times.sublots();
    std::size_t jobs = 32;
    while (jobs * bytes > 6'400'000) jobs /= 2;
    return jobs * sizeof(Time) < 32 ? 1 : jobs;
  }

  /// Differs between instruction sets, so no decision may depend on it.
  int lanes() const { return kernel_.lanes; }

  /// Takes the positions of at most lanes() jobs.
  void scan(SequenceView order, std::span<const int> positions) {
    const std::size_t lanes = kernel_.lanes;
    lowest_ = memory_.reserve((order.size() + 4) * (times_->machines + 1) * lanes);
    makespans_ = lowest_ + lanes;
    kernel_.scan(*times_, order, positions, makespans_ + (order.size() + 1) * lanes, makespans_,
                 lowest_);
  }

  Time lowest(int lane) const { return lowest_[lane]; }

  /// With the lane's job, which was at `position`, in a slot of the order without it.
  Time makespan(int lane, int position, int slot) const {
    return makespans_[(slot + (slot > position ? 1 : 0)) * kernel_.lanes + lane];
  }

 private:
  const ShopTimes<Time>* times_;
  JobLanes<Time> kernel_ = std::get<JobLanes<Time>>(job_lanes());
  AlignedRows<Time> memory_;
  Time* lowest_ = nullptr;
  Time* makespans_ = nullptr;
};

}  // namespace flowlab::permutation
