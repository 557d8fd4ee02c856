#pragma once

#include <cstdint>
#include <span>

#include "flowlab/model/sequence.hpp"

/// Sets of jobs, one bit each, in words that lie side by side with those of other sets.
namespace flowlab::no_wait {

inline std::size_t words_for(std::size_t jobs) { return (jobs + 63) / 64; }

inline bool has_bit(std::span<const std::uint64_t> bits, Job job) {
  return (bits[job >> 6] >> (job & 63) & 1) != 0;
}

inline void set_bit(std::span<std::uint64_t> bits, Job job) {
  bits[job >> 6] |= std::uint64_t{1} << (job & 63);
}

}  // namespace flowlab::no_wait
