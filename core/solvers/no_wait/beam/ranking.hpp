#pragma once

#include "flowlab/solvers/no_wait/beam/beam.hpp"
#include "flowlab/solvers/no_wait/beam/states.hpp"

namespace flowlab::no_wait {

/// One way on from a last job.
struct Option {
  /// What it adds to a state's offset.
  double key;
  double cost;
  Job job;
};

/// Estimates the cost of the best path through each child of a position's states:
///
///   rank = offset(state) + option.key.
///
/// The offset is the cost so far, plus the multipliers and cuts still to be paid, plus the fines.
/// The key is the arc, plus the cheapest walk from its end, less that job's fine.
class Ranking {
 public:
  Ranking(Window& window, const Guide& guide);

  /// Takes the states whose children will be at `position`. False if the budget ran out.
  bool move_to(Pace& pace, int position, const States& states);

  /// Lists every option that could give some state a child below `limit`.
  bool list_options(Pace& pace, double limit);

  double offset(int state) const { return offsets_[state]; }
  /// By key. `last` is -1 at the start.
  const std::vector<Option>& options(Job last) const { return options_[last + 1]; }

 private:
  void set_fines();
  void rate_set(const States& states, int set);
  void list_options_after(Job last, double limit, Sequence& room);

  Window* window_;
  Guide guide_;
  int position_ = 0;
  /// The least detour at this position or any later one.
  Detours later_detours_;
  std::vector<double> fines_;
  std::vector<std::uint64_t> fined_;
  /// The jobs that some state lacks.
  std::vector<std::uint64_t> wanted_;
  std::vector<double> offsets_;
  /// These two are by last job, from -1.
  std::vector<double> lowest_offsets_;
  std::vector<std::vector<Option>> options_;
  /// By next job, the least that it adds to a key, besides the arc.
  std::vector<double> ahead_;
};

}  // namespace flowlab::no_wait
