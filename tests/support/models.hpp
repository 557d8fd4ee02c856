#pragma once

#include <string>
#include <string_view>

#include "flowlab/search/random.hpp"
#include "flowlab/search/solve.hpp"

namespace flowlab::test {

/// The path of a file below tests/fixtures.
std::string fixture(std::string_view name);

/// A random mix of the model's options. Times are by turns ordinary, zero or tied, fractional, and
/// too large for narrow lanes. Without `due_dates`, never the due-date objective.
Instance random_model(Random& random, int jobs, int machines, bool due_dates = true);

/// A random mix of every shop, objective and curve, with due dates, weights and release dates.
Instance random_wide_model(Random& random, int jobs, int machines);

/// The same with two to four factories or, by turns, one to five machines at each stage.
Instance random_parallel_model(Random& random, int jobs, int machines);

/// Whole times in 1..99 and, if `longest_setup` is positive, setups in 1..longest_setup.
Instance uniform_instance(Random& random, int jobs, int machines, int longest_setup = 0);

/// Uniform times and, as in SDST50, setups. The words of a name such as "no-wait flowtime, setups,
/// learning" choose the options.
Instance named_model(std::string_view name, int jobs, int machines);

/// What a failed property test should print.
std::string describe(const Instance& instance);

/// The optimum, by giving every permutation to the reference evaluator.
double brute_force_optimum(const Instance& instance);

/// Whether two objectives agree to nine digits.
bool agree(double first, double second);

/// Runs a registered algorithm.
Solution run(const Instance& instance, std::string_view algorithm, const Budget& budget = {},
             const Settings& settings = {}, std::uint64_t seed = 1, int threads = 1);

inline Budget iterations(double count) { return {Budget::Kind::iterations, count}; }
inline Budget seconds(double count) { return {Budget::Kind::seconds, count}; }

}  // namespace flowlab::test
