#pragma once

#include <cstddef>
#include <cstdint>

/// Sizes past which an experiment is refused before anything large is built.
namespace flowlab::limits {

inline constexpr std::size_t experiment_bytes = 4 << 20;
/// Per run.
inline constexpr int threads = 4096;
/// Instances x problems.
inline constexpr std::size_t design_instances = 200'000;
/// Settings x budgets, summed over algorithms.
inline constexpr std::size_t design_treatments = 100'000;
inline constexpr std::uint64_t design_runs = 100'000'000;
/// Processing and setup times, summed over the instances of one `generate` table.
inline constexpr double generated_times = 2e10;

}  // namespace flowlab::limits
