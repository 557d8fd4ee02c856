#pragma once

#include <cstdint>
#include <memory>
#include <vector>

#include "flowlab/kernels/no_wait/arc_costs.hpp"

namespace flowlab {

/// One arc's data laid out so that lanes are machines. For one sublot, a processing curve that all
/// machines share, and setups that fit bytes.
struct ArcRows {
  explicit ArcRows(const ArcCosts& arcs);
  static bool fit(const Instance& instance);

  /// As ArcCosts::gap, past position 0.
  double gap(Job previous, Job next, int position) const {
    return kernels.gap(*this, previous, next, position);
  }

  const std::uint8_t* setup_row(std::size_t previous, std::size_t next) const {
    return &setups[(previous * jobs + next) * setup_stride];
  }

  struct Kernels {
    double (*gap)(const ArcRows&, Job previous, Job next, int position);
    /// For each r of `positions`, gaps[r] becomes the gap before order[r].
    void (*gaps_at)(const ArcRows&, const Job* order, std::span<const int> positions, double* gaps);
  };
  static Kernels widest_kernels();
  /// Chosen once: a gap is so quick that choosing each time would add a sixth.
  Kernels kernels = widest_kernels();

  static constexpr int widest = 8;
  std::size_t jobs;
  int machines;
  /// Rows end in zeros, so that lanes past the last machine give a gap of 0.
  std::size_t stride;
  /// 0 without setups: all pairs then share one row.
  std::size_t setup_stride;
  std::vector<double> learning;
  /// [job][machine]
  std::vector<double> tails;
  /// [position][machine]
  std::vector<double> setup_learning;
  /// [previous][next][machine]
  std::vector<std::uint8_t> setups;
};

/// ArcCosts' costs by the quickest route: remembered where all gaps fit in memory, else computed
/// across machines. Copies share the tables but not the memory, so each thread takes its own.
class FastArcs {
 public:
  explicit FastArcs(const Instance& instance);

  double cost(Job previous, Job next, int position, int length) {
    if (due_dates_) return plain_->cost(previous, next, position, length);
    return plain_->weight(position, length) * gap(previous, next, position);
  }

  double closing(Job last, int length) const {
    return due_dates_ ? plain_->closing(last, length) : 0;
  }

  double gap(Job previous, Job next, int position) {
    if (position == 0) return first_gaps_[next];
    if (remembered_.empty()) return compute_gap(previous, next, position);
    double& known =
        remembered_[(previous * jobs_ + next) * positions_ + (position & position_mask_)];
    if (known < 0) known = compute_gap(previous, next, position);
    return known;
  }

  /// The objectives of complete orders, with the roundings of a sum of cost() from first to last.
  void objectives(std::span<const Sequence> orders, std::span<double> values);

  const ArcCosts& plain() const { return *plain_; }

 private:
  struct RecentGap {
    /// The numbers of its two jobs.
    std::uint64_t arc = UINT64_MAX;
    double gap = 0;
  };

  void sum_remembered(std::span<const Sequence> orders, std::span<double> values) const;
  double sum_recent(SequenceView order);
  void compute_gaps(SequenceView order, std::span<const int> positions);
  double compute_gap(Job previous, Job next, int position) const {
    return lanes_ ? lanes_->gap(previous, next, position) : plain_->gap(previous, next, position);
  }

  std::shared_ptr<const ArcCosts> plain_;
  std::shared_ptr<const ArcRows> lanes_;
  bool due_dates_;
  std::size_t jobs_;
  /// A flat curve needs one entry for all positions.
  std::size_t positions_;
  int position_mask_;
  std::vector<double> first_gaps_;
  /// Minus infinity until known.
  std::vector<double> remembered_;
  int filled_rows_ = 0;
  /// Where not all gaps fit: a few for each position, as a population's orders share most arcs.
  std::vector<RecentGap> recent_;
  int orders_without_lookup_ = 0;
  /// Of the order being summed: its gaps, and the positions of those that are not recent.
  std::vector<double> gaps_;
  std::vector<int> missing_;
};

}  // namespace flowlab
