#pragma once

#include <cstddef>
#include <cstdint>

namespace flowlab::paths {

/// Rows of one entry per job are padded to a multiple of this.
inline constexpr std::size_t row_block = 16;

/// Arithmetic on such rows, with the same result on every instruction set. `size` is a padded
/// row's, and `rows` holds `count` of them.
struct JobRows {
  /// result = base + the sum of weights[k] x rows[k]. `result` may be `base`.
  template <class Stored>
  using Mix = void (*)(const float* base, const Stored* rows, const float* weights, int count,
                       std::size_t size, float* result);
  /// Adds weight x the dot product of `shares` and rows[k] to the row_block parts of sums[k].
  template <class Stored>
  using Weigh = void (*)(const float* shares, float weight, const Stored* rows, int count,
                         std::size_t size, float* sums);

  Mix<float> mix;
  Mix<std::uint8_t> mix_bytes;
  Weigh<float> weigh;
  Weigh<std::uint8_t> weigh_bytes;
  /// Turns costs into shares that sum to 1 and halve with each `temperature` of cost. Returns the
  /// soft minimum.
  float (*soften)(float* costs, std::size_t size, float temperature);
  /// least = min(least, costs + extra)
  void (*lower)(const float* costs, float extra, std::size_t size, float* least);
};

/// For the instruction set in use.
JobRows job_rows();

}  // namespace flowlab::paths
