#pragma once

#include "flowlab/solvers/no_wait/beam/beam.hpp"
#include "flowlab/solvers/no_wait/bound/relaxation.hpp"
#include "flowlab/solvers/no_wait/bound/rounding.hpp"

namespace flowlab::no_wait {

/// The relaxation of a whole instance, and the only place where it is turned into claims: each
/// rests on a pass over all arcs at their exact costs. The search must already have an order.
class Prover {
 public:
  Prover(Pace& pace, const ArcCosts& arcs);

  /// Improves the multipliers.
  void ascend(const Ascent& ascent);

  /// Whether the certified bound is so low that the multipliers may still have far to go.
  bool far_off() const;

  /// Ascends again, with long steps if far off, and certifies. Does nothing once that has stopped
  /// paying.
  void refine();

  /// Offers the order that a beam finds.
  void find_order(int width);

  /// Proves the relaxation's bound.
  void certify();

  /// Runs the dynamic program, with at most `width` states at each position. If that is enough it
  /// proves an optimum; if not it may still raise the bound or find a better order.
  void close_gap(int width);
  /// The two parts of that, after certify(). The first is for any thread.
  BeamResult search_gap(Pace& pace, int width);
  void conclude(const BeamResult& result);
  bool is_proof(const BeamResult& result) const;

  /// By job.
  const Multipliers& multipliers() const { return relaxation_.multipliers(); }

 private:
  double magnitude() const;
  void offer(SequenceView order);

  Pace* pace_;
  Rounding rounding_;
  Window window_;
  Relaxation relaxation_;
  bool certified_ = false;
  double bound_ = 0;
  bool long_steps_pay_ = true;
  bool short_steps_pay_ = true;
};

}  // namespace flowlab::no_wait
