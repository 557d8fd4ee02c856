#pragma once

#include <cstddef>

/// The permutation solver's tuning numbers. They were set by trial runs on instances of 20 to 500
/// jobs, one value for all instances of a kind. None bears on whether a bound or a proof holds.
/// The beam's weights are in beam/guide.cpp, and each estimate of work is beside the loop it
/// counts.
namespace flowlab::permutation {

/// How the work is divided; only the ratios matter.
struct Shares {
  double beams = 0;
  double walks = 0;
  /// The tree search for a rising lower bound, and the one for the optimum itself.
  double bound = 0;
  double proof = 0;
  /// The path bound, which soon settles and leaves its share to the others.
  double paths = 0;
};

namespace tuning {

// Shares of the work.
inline constexpr int small_jobs = 20;
inline constexpr Shares small_shares{.beams = 0.25, .walks = 0.4, .bound = 0.35, .paths = 0.3};
inline constexpr Shares exact_shares{
    .beams = 0.08, .walks = 0.04, .bound = 0.1, .proof = 0.8, .paths = 0.3};
inline constexpr double bound_share = 0.05;
/// With setups or the flowtime, the bound closes only on small instances.
inline constexpr double weak_bound_share = 0.002;
inline constexpr double paths_share = 0.25;
/// For the plain makespan, where the tree's own bound is often as good.
inline constexpr double plain_paths_share = 0.03;
/// Most of its gain comes in the first rounds.
inline constexpr int main_path_rounds = 64;
inline constexpr double late_paths_share = 0.02;
inline constexpr double paths_delay = 0.1;
inline constexpr double last_paths = 0.9;
inline constexpr double walks_share = 0.18;
/// The beam sees learning only as a mean factor, which misleads it most on the makespan.
inline constexpr double learning_walks_share = 0.55;

// Steps, in estimated nanoseconds. Long runs take longer steps, which threads share better.
inline constexpr double steps_per_run = 1000;
/// With no budget, steps grow with the work so far.
inline constexpr double steps_per_open_run = 30;
/// The shortest step. A longer one counts as several iterations.
inline constexpr double iteration = 2e5;
inline constexpr double longest_step = 2e7;
/// Short first steps let an easy instance end early.
inline constexpr double first_step = 5e4;
/// Insertion takes cubic time for the flowtime, where the first beam is both quicker and better.
inline constexpr int most_jobs_for_flowtime_insertion = 100;

// Beams; shares are of the budget.
inline constexpr double fitting_share = 0.08;
inline constexpr double wide_beam_share = 0.225;
inline constexpr double last_start = 0.9;
inline constexpr double last_finish = 0.97;
inline constexpr double pacing_share = 0.035;
inline constexpr std::size_t trials_per_round = 8;
inline constexpr double trial_variation = 1.5;
inline constexpr double wide_variation = 0.4;
/// How far the weights move towards those of a round's two best trials.
inline constexpr double fitting_rate = 0.18;
inline constexpr std::size_t beam_bytes = 250'000'000;
/// About how many jobs some of a layer's nodes have placed and others have not.
inline constexpr double disputed_jobs = 30;
/// With setups, what a job's uneven times add to its hardness, for each unit of their deviation.
inline constexpr float unevenness = 0.22F;
// The prices of setups: their blur is a share of the setups' standard deviation.
inline constexpr double setup_blur = 0.25;
inline constexpr int setup_scalings = 5;
inline constexpr double setup_bottleneck_bias = 0.3;
/// A layer is chosen in parts of at least this many nodes, which threads can share.
inline constexpr std::size_t shard_width = 64;
inline constexpr std::size_t most_shards = 256;
inline constexpr double least_threaded_layer = 4e4;

// Iterated greedy.
inline constexpr double temperature = 0.5;
inline constexpr int fewest_removed = 3;
inline constexpr int most_removed = 8;
/// With the wide kernel, it pays to remove few jobs and to improve the rest before they return.
inline constexpr int removed_with_wide_kernel = 2;
inline constexpr double least_threaded_walk = 5e4;
/// There are more than two walks only if each can still try every job this many times.
inline constexpr double passes_per_walk = 1e4;
inline constexpr double most_walks = 64;

// The tree's crew: a member's turn in nanoseconds, and how many levels all may hold together.
inline constexpr double tree_turn = 4e4;
inline constexpr double rounds_per_hire = 16;
inline constexpr double largest_crew = 256;
inline constexpr double crew_levels = 4e4;

// The rising bound aims at passes that each take a few times as long as the one before.
inline constexpr double first_rises_to_best = 256;
inline constexpr double least_pass_growth = 2;
inline constexpr double most_pass_growth = 6;
inline constexpr double rise_growth = 1.5;

}  // namespace tuning
}  // namespace flowlab::permutation
