#pragma once

#include <cstddef>

#include "flowlab/solvers/pace.hpp"

/// The front solver's tuning numbers, from trial runs on the blocking, no-idle and tardiness
/// benchmarks. None bears on whether a bound or a proof holds.
namespace flowlab::front::tuning {

/// An iteration, in estimated nanoseconds.
inline constexpr double step = 2e5;
inline constexpr Pace::Scale scale{.iteration = step, .second = 1e9};

// First orders.
inline constexpr int jobs_left_to_neh = 25;
inline constexpr int most_jobs_for_slow_insertion = 1000;
inline constexpr int most_jobs_for_fast_insertion = 10'000;
inline constexpr double slow_insertion_share = 0.3;
/// For the number of tardy jobs, so many shares of the jobs are tried at the end.
inline constexpr std::size_t cuts = 32;

// Shares of the budget.
inline constexpr int small_jobs = 15;
inline constexpr double small_proof_share = 0.3;
inline constexpr double beams_share = 0.7;
inline constexpr double exact_search_share = 0.2;
inline constexpr double first_walk_share = 0.04;
inline constexpr double bound_share = 0.03;
inline constexpr double exact_bound_share = 0.15;
/// Of the beams' share.
inline constexpr double pacing_share = 0.08;
inline constexpr int few_jobs = 60;
inline constexpr double beams_share_of_few_jobs = 0.3;

// Beams.
/// Past this width, another beam with better burdens gains more than a wider one.
inline constexpr double widest = 20000;
inline constexpr int most_beam_jobs = 2000;
inline constexpr std::size_t most_beam_setups = 30'000'000;
inline constexpr double beam_bytes = 2e8;
/// With no time for this many guides, there are no beams.
inline constexpr double least_guides = 30;
/// The trials get this part of the beams' share, and are narrow enough for so many to fit in.
struct Fitting {
  double share;
  double trials;
};
inline constexpr Fitting flowtime_fitting{0.2, 100};
/// The makespan's trials also learn the jobs' burdens.
inline constexpr Fitting makespan_fitting{0.7, 100};
/// Which jobs are late varies widely with the guide, so many narrow trials gain more than width.
inline constexpr Fitting tardiness_fitting{0.4, 1500};
inline constexpr std::size_t trials_per_round = 8;
inline constexpr double trial_variation = 0.4;
/// Enough to make two beams differ.
inline constexpr double twin_variation = 0.04;
/// How far the guide's weights move towards those of a round's two best trials.
inline constexpr double fitting_rate = 0.6;
/// Beams are given up if they stay this far above the best order: after a round of trials, after
/// all trials, and after a wide beam.
inline constexpr double round_slack = 0.4;
inline constexpr double trials_slack = 0.15;
inline constexpr double beam_slack = 0.04;
/// How fast the jobs' burdens are learnt, in mean times, and after how many beams half as fast.
inline constexpr double burden_rate = 0.07;
inline constexpr double burden_patience = 20;

// Iterated greedy.
/// With no time for this many scans of all slots, it scores single moves, at this much work for
/// each operation.
inline constexpr double least_scans = 200;
inline constexpr double operation_score = 3;
/// Two walkers meet after so many scans each, or after this share of the budget.
inline constexpr double scans_between_meetings = 16;
inline constexpr double share_between_meetings = 0.001;
struct Range {
  int fewest;
  int most;
};
inline constexpr Range removed{2, 8};
/// Where a larger change is seldom repaired: for tardy jobs, and for most no-idle models.
inline constexpr Range few_removed{1, 4};
/// For a maximum that dates bind: the makespan with release dates, and the maximum tardiness.
inline constexpr Range removed_with_dates{2, 3};
/// How often two random jobs are swapped instead.
inline constexpr double swap_chance = 0.3;
inline constexpr double makespan_swap_chance = 0.1;
/// How often the jobs go and return in blocks, where neighbours matter most.
inline constexpr double block_chance = 0.5;
inline constexpr int longest_block = 6;
/// The jobs are removed from this many consecutive positions.
inline constexpr int removal_span = 40;
/// After a change, the jobs this near to it are tried again.
inline constexpr int retry_radius = 4;
inline constexpr int no_idle_retry_radius = 1;
inline constexpr int retry_radius_with_dates = 8;
/// In mean processing times after learning, and for sums per unit of weight that a delay would
/// cost.
inline constexpr double makespan_temperature = 0.03;
inline constexpr double blocking_temperature = 0.015;
inline constexpr double max_tardiness_temperature = 0.018;
inline constexpr double sum_temperature = 0.02;
inline constexpr double tardy_jobs_temperature = 0.1;
/// A walk begins hotter, by this many times its last temperature; less so above `hot_jobs`.
inline constexpr double extra_heat = 7;
/// But for the no-idle shop.
inline constexpr double makespan_extra_heat = 3;
inline constexpr double hot_jobs = 50;
/// With `hot_jobs`, it starts again from a random order after this many turns; with more, far
/// later. Each cycle is longer than the one before.
inline constexpr double cycle = 1500;
inline constexpr double cycle_growth = 1.2;
inline constexpr double makespan_cycle = 40000;

// Jobs on time.
/// Of the budget. The rest is for orders in which a late job helps the others, as by learning.
inline constexpr double on_time_share = 0.9;
/// The work must be this many times the number of setups.
inline constexpr double least_setup_copies = 50;
/// How many late jobs are tried for the next one on time.
inline constexpr std::size_t newcomers = 16;
inline constexpr Range on_time_removed{1, 2};
/// How often the shortest of so many late jobs returns for a removed one.
inline constexpr double exchange_chance = 0.5;
inline constexpr std::size_t applicants = 4;
inline constexpr double on_time_swap_chance = 0.1;
inline constexpr double on_time_temperature = 0.05;

// The tree.
inline constexpr int most_tree_jobs = 1000;
inline constexpr std::size_t remembered_numbers = 8'000'000;

}  // namespace flowlab::front::tuning
