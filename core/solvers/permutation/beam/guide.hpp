#pragma once

#include "flowlab/search/random.hpp"
#include "flowlab/solvers/permutation/beam/beam_tables.hpp"

namespace flowlab::permutation {

/// The weights by which the beam ranks partial orders; docs/auto-permutation.md has the formula.
/// At its heart is a soft maximum over the machines where the critical path may leave the front
/// and enter the back. Times are in units of the instance's spread.
struct Guide {
  /// The logarithm of the soft maximum's temperature.
  double softness = 0;
  /// What a path gains with each machine that it crosses among the free jobs.
  double crossing = 0;
  /// How far a machine's own remaining work counts, as against that of all machines.
  double own_load = 0;
  /// How much more the work on heavily loaded machines counts.
  double bottleneck = 0;
  /// The weight of the one-machine bound at the first job and at the last.
  double early_bound = 0;
  double late_bound = 0;
  /// The charge on placed work at the first job and at the last. Positive puts short jobs first.
  double early_work = 0;
  double late_work = 0;
  /// The credit for placing a hard job.
  double hardness = 0;
  /// The charge on setups, beyond the delay that they cause.
  double setups = 0;
  /// Flowtime only: how far the estimated delay carries over to each free job.
  double carry_over = 0;
  /// A machine that is free soon after the one before will have to wait for the next job. This is
  /// the share of that wait which counts already, at the first job and at the last.
  double early_waiting = 0;
  double late_waiting = 0;
  /// How much longer than the mean that job's operations are taken to be.
  double next_work = 0;

  static Guide standard(const BeamTables& tables);

  /// A random guide nearby.
  Guide varied(Random& random, double distance) const;
  /// A share of the way to `other`.
  Guide towards(const Guide& other, double share) const;
};

}  // namespace flowlab::permutation
