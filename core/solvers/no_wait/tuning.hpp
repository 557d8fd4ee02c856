#pragma once

#include "flowlab/solvers/pace.hpp"

/// The no-wait solver's tuning numbers. They were set by trial runs on instances of 20 to 500 jobs,
/// one value for all instances. None bears on whether a bound or a proof holds. Work is in the
/// units of Pace, and each estimate of work is beside the loop that it counts.
namespace flowlab::no_wait {

/// Steps shrink from first to last. They are shares of the usual difference between a node's best
/// successor and a middling one of its pool.
struct Ascent {
  /// Each round prices all arcs anew.
  int rounds;
  /// 20 or more.
  int steps_per_round;
  double first_step;
  double last_step;
};

namespace tuning {

inline constexpr Pace::Scale scale{.iteration = 5e5, .second = 0.55e9, .long_run = 1.6e9};

// Memory, in bytes. For `exact` on small instances, memory decides whether there is a proof.
inline constexpr double search_bytes = 2.6e8;
inline constexpr double relaxation_bytes = 4e8;
inline constexpr double proof_bytes = 3e8;
inline constexpr double small_proof_bytes = 1e9;
inline constexpr int small_proof_jobs = 100;

// `auto`, as shares of the work that is left.
inline constexpr double subtours_share = 0.5;
inline constexpr double cut_short_subtours_share = 0.3;
inline constexpr double first_ascent_share = 0.4;
/// A first ascent that takes more than this is preceded by local search, and shares its time.
inline constexpr double long_ascent_share = 0.015;
inline constexpr double opening_search_share = 0.05;
inline constexpr double interleaved_search_share = 0.3;
inline constexpr double first_beam_share = 0.1;
inline constexpr double certifying_share = 0.8;
/// Dives ask no clock, so a round leaves room for a machine that slows down.
inline constexpr double round_share = 0.4;

// Its rounds. The numbers of dives are multiples of the least work of one.
inline constexpr double first_round_dives = 2;
inline constexpr double fewest_dives = 1.3;
inline constexpr double last_round_dives = 0.7;
inline constexpr double round_growth = 4;
/// A round refines the multipliers once its effort is this many times what that costs.
inline constexpr double effort_to_refine = 2;
inline constexpr double effort_to_refine_far_off = 0.7;
inline constexpr int most_jobs_for_proof = 120;
inline constexpr double least_proof_widening = 1.5;
inline constexpr double local_search_share = 0.15;
inline constexpr double least_local_search = 1e6;

// `exact`. On a few jobs the dynamic program is the surer way, should the assignment bound be weak.
inline constexpr int surely_programmable_jobs = 26;
inline constexpr double programmable_subtours_work = 1e8;
inline constexpr double subtours_work_per_cubed_job = 1e4;
inline constexpr int first_proof_width = 200;
inline constexpr int proof_widening = 5;
inline constexpr int width_per_job_to_refine = 25;
inline constexpr double patching_share = 0.2;

// The multipliers.
inline constexpr int most_first_rounds = 5;
inline constexpr int first_ascent_steps = 120;
inline constexpr double first_step = 0.08;
/// The first ascent's last step falls with its rounds.
inline constexpr double last_step = 0.03;
inline constexpr double last_step_decay = 0.55;
inline constexpr double least_last_step = 0.001;
inline constexpr Ascent further_ascent{2, 300, 0.008, 0.0004};
inline constexpr Ascent dive_ascent{1, 120, 0.015, 0.002};
inline constexpr Ascent window_ascent{1, 160, 0.04, 0.003};
inline constexpr double momentum_rate = 0.1;
inline constexpr double latest_subgradient_weight = 0.3;
inline constexpr double cut_step_factor = 1.5;
/// A set of jobs becomes a cut if walks enter it less often than this.
inline constexpr double violated_entries = 0.85;
/// A core grows if the pool falls short of its promise by this share of the gain.
inline constexpr double core_shortfall = 0.4;
inline constexpr double core_growth = 1.5;
inline constexpr double retreat_share = 0.7;
/// Below this share of the best order, a bound calls for long steps.
inline constexpr double far_off_bound = 0.99;
inline constexpr double worthwhile_gap_share = 0.1;

// Beams, dives and windows.
inline constexpr double fine_per_detour = 1.3;
inline constexpr int narrowest_dive = 100;
inline constexpr int last_dive_size = 24;
inline constexpr int least_dive_step = 8;
inline constexpr int dive_step_divisor = 5;
inline constexpr double most_dives = 16;
inline constexpr double planned_dive_share = 0.75;
/// Beams are chaotic: slightly different steps are enough to make dives differ.
inline constexpr double least_step_factor = 0.6;
inline constexpr double step_factor_range = 0.8;
inline constexpr double windows_share = 0.3;
inline constexpr int smallest_window = 30;
inline constexpr int largest_window = 90;
inline constexpr int window_width_per_job = 20;

// Iterated local search.
/// After this much work, it offers its best order, and two tracks go on from the better of theirs.
inline constexpr double search_turn = 1e5;
inline constexpr double shared_search_turn = 1e7;
inline constexpr int shortest_kick = 2;
inline constexpr int longest_kick = 10;
inline constexpr int widest_block_after_kick = 4;
/// A worse order is accepted within this share of one job's mean cost.
inline constexpr double tolerance = 0.15;

}  // namespace tuning
}  // namespace flowlab::no_wait
