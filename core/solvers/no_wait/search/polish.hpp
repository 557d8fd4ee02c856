#pragma once

#include "flowlab/algorithms/moves/insertion.hpp"
#include "flowlab/solvers/pace.hpp"

namespace flowlab::no_wait {

/// Block moves, tried only around the arcs that are new since it last looked. Only its constructor
/// and report() use the search, so it may work on any thread.
class alignas(128) Polisher {
 public:
  explicit Polisher(Search& search);

  /// Goes to a local optimum for blocks of up to `widest` jobs.
  void polish(Pace& pace, Candidate candidate, int widest = 10);

  /// Iterated local search from `current`, for about this much work.
  void perturb(Pace& pace, Candidate& current, double work);

  /// Offers the best order that it has seen.
  void report(Search& search);

 private:
  bool move_block(Pace& pace, Candidate& candidate, int first, int width);
  bool improve_around(Pace& pace, Candidate& candidate, int position, int widest);
  void descend(Pace& pace, Candidate& candidate, int widest);
  void kick(Pace& pace, Candidate& candidate);
  void remember(SequenceView order);

  std::unique_ptr<Evaluator> evaluator_;
  std::uint64_t reported_evaluations_ = 0;
  Random random_;
  double scan_work_;
  /// By job, its predecessor when no move around that arc helped.
  Sequence settled_after_;
  Sequence rest_;
  Candidate best_{{}, HUGE_VAL};
};

/// Improves the search's best order, with a polisher for each track.
class LocalSearch {
 public:
  explicit LocalSearch(Pace& pace);

  void polish(int widest = 10);

  /// Iterated local search for about this much work. It goes on from where it was, unless
  /// something else has found a better order since.
  void perturb(double work);

 private:
  Pace* pace_;
  std::vector<Polisher> polishers_;
  Candidate current_;
  double best_seen_ = -1;
};

}  // namespace flowlab::no_wait
