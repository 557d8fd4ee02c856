#pragma once

/// The tuning numbers of the solvers for distributed and hybrid shops. They were set by short trial
/// runs on instances of 10 to 500 jobs. None bears on whether a bound or a proof holds. Work is in
/// estimated nanoseconds, so that it is the same on every machine.
namespace flowlab::parallel::tuning {

/// A value that falls geometrically as a walk cools.
struct Cooling {
  double first;
  double last;
};

// Rounds.
inline constexpr double step = 400'000;
inline constexpr double least_step = 20'000;
inline constexpr double round_growth = 5;
/// A round that would take more of the budget gets all the rest.
inline constexpr double last_round_share = 0.08;
inline constexpr double tree_share = 0.5;
/// As a multiple of the first round's work. By then, what can be proved has nearly always been
/// found.
inline constexpr double work_before_proof = 500;
inline constexpr double construction_share = 0.3;

// Walkers.
inline constexpr double least_walkers = 2;
inline constexpr double most_walkers = 16;
/// As a multiple of the first round's work.
inline constexpr double work_per_walker = 400;
inline constexpr int selections = 20;
inline constexpr double least_meetings = 512;
inline constexpr double most_steps_apart = 8;
inline constexpr double thermostat_gain = 0.01;
/// In this last share of a stretch, a thermostat's temperature falls to 0.
inline constexpr double quench_share = 0.2;

// Distributed shops.
inline constexpr int small_distributed_jobs = 16;
inline constexpr int most_distributed_tree_jobs = 40;
/// In mean processing times.
inline constexpr Cooling makespan_temperature{0.08, 0.034};
/// With fewer jobs every move is a large one, so the temperatures rise in proportion.
inline constexpr double hotter_below_jobs = 50;
/// The weight of a factory's squared distance from the mean, per mean processing time.
inline constexpr double spread_weight = 0.5;
/// The same for the models that only the evaluator scores.
inline constexpr double evaluator_spread_weight = 0.15;
inline constexpr double own_factory_share = 0.15;
/// The shares of worse moves that are taken.
inline constexpr Cooling factory_uphill_of_sum{0.12, 0.01};
inline constexpr Cooling factory_uphill_of_maximum{0.05, 0.005};
inline constexpr double reinsertion_share = 0.22;
/// Of the moves between two factories; the rest are swaps, mostly of jobs in like positions.
inline constexpr double ends_share = 0.35;
inline constexpr double transfer_share = 0.1;
inline constexpr double near_share_of_sum = 0.85;

// Hybrid shops.
inline constexpr int small_hybrid_jobs = 10;
inline constexpr int deepest_hybrid_tree = 2000;
/// Of each round.
inline constexpr double orders_share = 0.8;
inline constexpr double rough_orders_share = 0.93;
/// For a batch of neighbours, and for a single one.
inline constexpr Cooling batch_uphill{0.3, 0.02};
/// With setups, curves or a sum, a change upsets more of the schedule, and a cooler walk sticks.
inline constexpr Cooling rough_batch_uphill{0.5, 0.08};
/// In jobs, at most. Most moves leave their number as it is, so few worse ones should be taken.
inline constexpr Cooling tardy_jobs_temperature{0.22, 0.1};
inline constexpr int least_reach = 4;
inline constexpr int least_rough_reach = 8;
inline constexpr Cooling order_uphill{0.04, 0.003};
inline constexpr double swap_share = 0.4;
inline constexpr double yield_share = 0.3;
/// What each job that yields its turn costs, in temperatures. Or useless ones would pile up.
inline constexpr double yield_price = 1.5;
inline constexpr Cooling machine_uphill{0.02, 0.001};
/// In mean processing times.
inline constexpr Cooling path_temperature{0.012, 0.004};
inline constexpr double slack_weight = 0.2;
/// For each job, before the sweep goes on to the next stage.
inline constexpr int moves_per_visit = 4;

}  // namespace flowlab::parallel::tuning
