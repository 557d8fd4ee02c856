#pragma once

#include <limits>
#include <vector>

#include "flowlab/kernels/no_wait/arc_costs.hpp"
#include "flowlab/solvers/no_wait/window/cuts.hpp"
#include "flowlab/solvers/no_wait/window/rows.hpp"

namespace flowlab::no_wait {

inline constexpr double infinity = std::numeric_limits<double>::infinity();

/// Rough costs are interpolated between every few positions. They steer, but prove nothing.
enum class Precision { rough, exact };

/// The problem of reordering some consecutive positions of an order, perhaps all of them. Its
/// jobs and its positions are numbered from 0, and a path is an order of those jobs.
class Window {
 public:
  Window(const ArcCosts& arcs, SequenceView order, int first, int size);

  int size() const { return static_cast<int>(jobs_.size()); }
  /// The length of a padded row.
  int stride() const { return times_.stride; }
  /// The instance's number for each job.
  const Sequence& jobs() const { return jobs_; }
  /// A job that is just like this one and may as well come before it, or -1.
  Job twin(Job job) const { return twins_[job]; }
  /// The path that the order takes.
  const Sequence& path() const { return path_; }
  void set_path(SequenceView path);
  /// The complete order with `path` in the window.
  Sequence order_with(SequenceView path) const;

  /// The cost of everything up to and including the arc into the first job.
  double entry(Job job) const { return entries_[job]; }
  /// The cost of everything after the last job.
  double exit(Job job) const { return exits_[job]; }
  double cost(Job previous, Job next, int position) const;
  double objective(SequenceView path) const;

  Cuts& cuts() { return cuts_; }
  const Cuts& cuts() const { return cuts_; }
  /// entry(), plus the prices of the cuts that are left to enter.
  double priced_entry(Job job) const { return entry(job) + cuts_.owed(job); }
  double rebate(Job previous, Job next) const { return cuts_.rebate(previous, next); }

  /// Makes row() give the arcs into `position`, which is not 0. Returns the work of doing so.
  double move_to(int position, Precision precision);
  /// Exact rows equal cost() less rebate(), but for rounding. Threads may ask for different rows
  /// at once.
  Row row(Job previous);
  /// The work of asking for this row now.
  double work_for(Job previous) const;

 private:
  /// The rows computed so far at one position of the whole order.
  struct Anchor {
    int position = 0;
    GapTerms terms;
    std::vector<double> gaps;
    std::vector<char> known;
  };

  bool timed() const;
  bool serves(const Anchor& anchor, int position) const;
  double move_anchor(Anchor& anchor, int position);
  const double* gaps(Anchor& anchor, Job previous);

  const ArcCosts* arcs_;
  Sequence order_;
  int first_;
  Sequence jobs_;
  Sequence twins_;
  Sequence path_;
  std::vector<double> entries_;
  std::vector<double> exits_;
  Cuts cuts_;
  std::vector<double> rebated_;
  WindowTimes times_;
  Anchor early_;
  Anchor late_;
  double early_weight_ = 0;
  double late_weight_ = 0;
};

/// The work of computing one row of a window of this size, averaged over its positions.
double row_work(const ArcCosts& arcs, int size, Precision precision);

}  // namespace flowlab::no_wait
