#pragma once

#include <span>

#include <utility>
#include "flowlab/kernels/permutation/aligned_rows.hpp"
#include "flowlab/solvers/blocking/line.hpp"
#include "flowlab/solvers/blocking/screens.hpp"

namespace flowlab::blocking {

/// A table for the screens, with a lane for each job and one for the order's ends.
class LaneTable {
 public:
  explicit LaneTable(std::size_t entries) : lanes_(rows_.reserve(entries)) {}
  LaneTable(const LaneTable&) = delete;

  Lane& operator[](std::size_t entry) const { return lanes_[entry]; }
  Lane* data() const { return lanes_; }

 private:
  permutation::AlignedRows<Lane> rows_;
  Lane* lanes_;
};

/// Over the machines.
double mean_factor(const Instance& instance, const Curve& curve, int position);

/// The instance as the screens see it: rounded, and without learning.
struct LaneTimes {
  LaneTimes(const Instance& instance, std::span<const double> by_pair);

  TableSize size;
  std::size_t entries;
  bool has_setups;
  /// By gap: what a time of the schedule there is multiplied by, which undoes the learning.
  std::vector<double> scales;
  LaneTable times;
  /// For each job, and the order's ends, a table of the setups into it by the job before.
  LaneTable setups;
};

/// Finds the moves that may raise a line's makespan by no more than `allowed`. It takes each change
/// as if it were the only one, which is right for changes that lie far apart.
class Estimates {
 public:
  Estimates(const LaneTimes& times, const Line& line);

  /// Call it after each change of the line.
  void follow_line();

  // Gaps are given as the jobs before them. Each list lasts until the next call of its kind.

  /// The gaps into which the piece may go. It has at most `longest_piece` jobs.
  std::span<int> insertions(Piece piece, double allowed);
  /// The jobs with which this one may swap. Not with setups.
  std::span<int> swaps(Job job, double allowed);
  /// The gaps at which the order may go on from `from`.
  std::span<int> jumps(Job from, double allowed);
  /// The gaps at which it may go on from `to`, and from which it may go on at `from`, after that
  /// jump.
  std::span<int> returns(Job from, Job to, double allowed);

  /// The passes over a table so far.
  double passes() const { return passes_; }

  static constexpr int longest_piece = 3;

 private:
  /// By gap: the cost of going on there from this one, or of going on here from there.
  const Lane* onward(Job gap) {
    return links(gap, &heads_[gap], [&] { return tails_after(gap); });
  }
  const Lane* inward(Job gap) {
    return links(jobs_ + 1 + gap, &tails_[gap], [&] { return heads_before(next_of(gap)); });
  }
  template <class Table>
  const Lane* links(std::size_t row, const Lane* column, const Table& table) {
    Lane* costs = &links_[row * times_->size.lanes];
    if (std::exchange(stamps_[row], stamp_) == stamp_) return costs;
    screens_.join(times_->size, column, table(), costs);
    ++passes_;
    return costs;
  }
  /// By gap: the head, with the setups into this job, or the tail, with those from it. Each lasts
  /// until the next call of its kind.
  const Lane* heads_before(Job job);
  const Lane* tails_after(Job job);
  /// A column.
  const Lane* setups_between(Job previous, Job next) const {
    return &times_->setups[next * times_->entries + previous];
  }
  Job next_of(Job job) const { return line_->after(line_->gap_after(job)); }
  std::span<int> select(const Lane* first, const Lane* second, double limit,
                        std::vector<int>& found) const;
  double scale_at(Job gap) const { return times_->scales[line_->gap_after(gap)]; }

  const LaneTimes* times_;
  const Line* line_;
  int jobs_;
  Screens screens_ = screens();
  /// By the job before the gap.
  LaneTable heads_;
  LaneTable tails_;
  /// By job: the head before it, and minus what it adds to the level.
  LaneTable earlier_heads_;
  LaneTable savings_;
  LaneTable zeros_;
  LaneTable costs_;
  LaneTable scratch_;
  LaneTable set_up_heads_;
  LaneTable set_up_tails_;
  /// For each job, a table of the setups from it by gap, and the jobs after the gaps for which
  /// they hold. They follow the line only when they are needed.
  LaneTable setups_from_;
  std::vector<Lane> setups_lead_to_;
  /// By gap.
  std::vector<Lane> next_jobs_;
  /// The rows of onward() and inward(), each of which holds while its stamp is the line's.
  LaneTable links_;
  std::vector<std::uint64_t> stamps_;
  std::uint64_t stamp_ = 0;
  std::vector<int> found_;
  std::vector<int> returns_;
  double passes_ = 0;
};

}  // namespace flowlab::blocking
