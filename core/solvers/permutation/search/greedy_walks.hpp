#pragma once

#include "flowlab/algorithms/greedy/acceptance.hpp"
#include "flowlab/algorithms/moves/insertion.hpp"

namespace flowlab::permutation {

/// Iterated greedy searches side by side. Each can pause after any scan, so that a step is
/// short at every size, and has its own random stream, so that threads change nothing.
class GreedyWalks {
 public:
  /// `budget` is about how long they will run in all. Unless that is very long, there are two.
  GreedyWalks(Search& search, double budget);

  /// Restarts the walks from this order: all if it is the best so far, else one but the first.
  void adopt(const Candidate& start);

  /// Carries on for about this long, and returns how long by its own estimate.
  double run(double nanoseconds);

 private:
  struct alignas(64) Walk {
    Random random;
    Candidate current;
    Candidate best;
    Candidate trial;
    /// The jobs that the trial lacks.
    Sequence removed;
    /// The trial's jobs, as the descent cycles through them.
    Sequence queue;
    std::size_t next = 0;
    /// Jobs to try before the trial is a local optimum.
    std::size_t untried = 0;
    double spent = 0;
  };

  void restart(Walk& walk, const Candidate& start) const;
  void begin_descent(Walk& walk) const;
  SequenceView next_batch(const Walk& walk, const Evaluator& evaluator) const;
  void step(Walk& walk, Evaluator& evaluator) const;
  void begin_trial(Walk& walk, Evaluator& evaluator) const;
  void descend(Walk& walk, Evaluator& evaluator) const;

  Search* search_;
  ConstantTemperature acceptance_;
  /// Whether the wide kernel wants its jobs by blocks.
  bool by_blocks_;
  double scan_nanoseconds_;
  std::vector<Walk> walks_;
  std::size_t adopted_ = 0;
};

}  // namespace flowlab::permutation
