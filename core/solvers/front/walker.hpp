#pragma once

#include "flowlab/algorithms/moves/insertion.hpp"
#include "flowlab/solvers/front/tuning.hpp"

namespace flowlab::front {

/// The defaults suit a sum over the jobs.
struct Habits {
  double temperature = tuning::sum_temperature;
  double swap_chance = tuning::swap_chance;
  double extra_heat = tuning::extra_heat;
  int retry_radius = tuning::retry_radius;
  double cycle = tuning::cycle;
  double block_chance = 0;
  tuning::Range removed = tuning::removed;
  /// Whether the jobs that stay are improved before the removed ones return.
  bool settles = false;
  /// Each job's total time, if the order has only some of the jobs. A short one of the others then
  /// often returns for a removed one.
  std::span<const double> total_times;
};

/// The trials of an iterated greedy. It can pause after any scan, and leaves the search alone, so
/// that it may run on any thread.
class alignas(128) Walker {
 public:
  /// `scan` is the work of one.
  Walker(const Habits& habits, double scan, std::uint64_t seed, int jobs, const Candidate& start);

  /// Carries on for about this much work, and returns how much.
  double walk(Evaluator& evaluator, double temperature, double work);
  /// Forgets the current order, and descends from this one.
  void start_from(const Candidate& start);

  /// If either has moved since they last met, both go on from there; if both, from the better.
  void meet(Walker& other);

  /// Since the last start.
  double turns() const { return turns_; }
  const Candidate& best() const { return best_; }

 private:
  void judge_trial(double temperature);
  void swap_two(Evaluator& evaluator);
  void remove_blocks();
  void exchange_one();
  void begin_settling(Evaluator& evaluator);
  double insert_block(Evaluator& evaluator);
  double descend(Evaluator& evaluator);
  void take_out(int position, int length);
  void put_in(SequenceView block, Move move);
  void queue_near(int gap);

  Habits habits_;
  double scan_;
  Random random_;
  Candidate current_;
  Candidate trial_;
  Candidate best_;
  bool has_moved_ = false;
  double turns_ = 0;
  /// The jobs to try in other slots, from `next_` on.
  Sequence queue_;
  std::size_t next_ = 0;
  std::vector<char> queued_;
  /// The blocks that the trial lacks.
  Sequence removed_;
  std::vector<int> lengths_;
  bool is_settling_ = false;
};

}  // namespace flowlab::front
