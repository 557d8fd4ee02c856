#pragma once

#include "flowlab/solvers/parallel/tuning.hpp"

/// The tuning numbers of the annealing for the blocking makespan, from short runs on Taillard's
/// and the SDST instances. A run's effort is its estimated nanoseconds for each pair of jobs and
/// each machine.
namespace flowlab::blocking::tuning {

struct Habits {
  /// With less, beams do better.
  double least_effort;
  double least_effort_after_beams;
  /// Multiplies the temperatures.
  double warmth;
  /// The most that the first jump of an exchange may cost, in their unit.
  double dearest_jump;
  /// Of the moves. A swap changes four setups, and seldom pays.
  double exchange_share;
  double swap_share;
};
inline constexpr Habits plain{1000, 4000, 1, 1, 0.3, 0.25};
inline constexpr Habits with_setups{10000, 20000, 1.3, 0.5, 0.55, 0};

/// With fewer jobs, iterated greedy finds the optimum. With more, the setups' tables grow large.
inline constexpr int fewest_jobs = 30;
inline constexpr int most_jobs = 500;
/// From so many jobs, annealing needs a start from beams, which get this share of the budget.
inline constexpr int many_jobs = 151;
inline constexpr double beams_share = 0.4;
/// Of the budget that is left. Iterated greedy takes the rest.
inline constexpr double annealing_share = 0.98;

inline constexpr double effort_per_walker = 15000;
inline constexpr double most_walkers = 16;
/// A run of so many nanoseconds has two walkers at least, and so can use two threads.
inline constexpr double long_run = 4e9;

// In mean absolute deviations of a machine's times and setups.
/// The first temperature at the least effort, what each doubling of the effort adds, and the most.
inline constexpr double least_heat = 0.085;
inline constexpr double heat_per_doubling = 0.02;
inline constexpr double most_heat = 0.16;
inline constexpr double last_temperature = 0.052;
/// Cool enough to keep what the beams have found.
inline constexpr parallel::tuning::Cooling cooling_after_beams{0.075, 0.047};

/// Of the moves. What it and the habits leave are insertions.
inline constexpr double nearby_share = 0.1;
inline constexpr int shortest_exchanged = 3;
inline constexpr int nearby_span = 5;

}  // namespace flowlab::blocking::tuning
