#pragma once

#include <initializer_list>
#include <span>
#include <vector>

#include "flowlab/model/instance.hpp"

namespace flowlab::blocking {

/// The jobs at the positions from `first` up to `end`.
struct Piece {
  int first;
  int end;
};

/// A move: these pieces, in this turn, fill the positions that they held, from `first` on.
struct Splice {
  int first;
  std::initializer_list<Piece> pieces;
};

/// The setups as [previous job][next job][machine], where the job number `jobs` stands for the
/// order's ends. Empty if there are none.
std::vector<double> setups_by_pair(const Instance& instance);

/// An order in the blocking shop, with its heads and tails. Gap g lies before
/// position g, and the job number `jobs` stands for both ends of the order.
///
/// Blocking soon makes a schedule forget its past: some jobs after a change, the old schedule goes
/// on, only shifted. So heads and tails are kept without their shift, and a move costs those jobs.
class Line {
 public:
  /// Holds no order yet.
  Line(const Instance& instance, std::span<const double> setups_by_pair);

  void load(SequenceView order);
  /// By how much the makespan would rise.
  double rise(const Splice& move);
  void apply(const Splice& move);

  SequenceView order() const { return SequenceView(order_).subspan(1, jobs_); }
  Job before(int gap) const { return order_[gap]; }
  Job after(int gap) const { return order_[gap + 1]; }
  int gap_after(Job job) const { return gaps_[job]; }
  double makespan() const { return levels_[jobs_] + head(before(jobs_))[machines_ - 1]; }
  /// From scratch, so that no rounding has added up.
  double score(SequenceView order);

  /// When the job leaves each machine, less the mean of those times, which is its gap's level.
  const double* head(Job job) const { return &heads_[job * machines_]; }
  double level(int gap) const { return levels_[gap]; }
  /// From when each machine is set up for the job to the end, less a constant which makes the
  /// longest way through the gap before it 0.
  const double* tail(Job job) const { return &tails_[job * machines_]; }
  /// The gaps whose jobs, head or tail the last load or move has changed.
  const std::vector<int>& changed() const { return changed_; }

  /// The steps so far, each of which takes one job through the machines.
  double steps() const { return steps_; }

 private:
  const double* times(Job job, int position);
  /// The row plus the setups before the job at this position. Valid until the next call.
  const double* with_setups(const double* row, Job previous, Job job, int position);
  /// Sets row_ to when the job leaves each machine.
  void advance(const double* from, Job previous, Job job, int position);
  double join(const double* free, Job previous, int gap);
  bool is_shifted(const double* row, const double* old) const;
  /// Both say whether it has changed by more than a shift.
  bool renew_head(int position);
  bool renew_tail(int position);
  void renew(int first, int last);

  const Instance* instance_;
  int jobs_;
  std::size_t machines_;
  bool learns_;
  FactorTable factors_;
  FactorTable setup_factors_;
  std::span<const double> setups_;
  double tolerance_;
  Sequence order_;
  std::vector<int> gaps_;
  std::vector<double> heads_;
  std::vector<double> tails_;
  /// By job: by how much it raises the level.
  std::vector<double> advances_;
  std::vector<double> levels_;
  /// By gap.
  enum class Mark : std::uint8_t { none, changed, cut };
  std::vector<Mark> marks_;
  std::vector<int> changed_;
  double steps_ = 0;
  // Working rows.
  std::vector<double> row_;
  std::vector<double> times_;
  std::vector<double> ready_;
  Sequence moved_;
};

}  // namespace flowlab::blocking
