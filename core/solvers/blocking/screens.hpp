#pragma once

#include <cstdint>

/// Estimates what a move costs in all places at once, in 16 bits. The results are the same on every
/// instruction set.
namespace flowlab::blocking {

using Lane = std::int16_t;

/// A table has a row for each machine, and a row has `lanes` entries, a multiple of lane_block. A
/// column is given by its first entry.
struct TableSize {
  int machines;
  int lanes;
};
inline constexpr int lane_block = 32;

/// A job of a piece, as columns: its times, and the setups after it. Those are null for the last.
struct PieceJob {
  const Lane* times;
  const Lane* setups;
};

struct Screens {
  /// sums = first + second, for two tables.
  void (*add)(TableSize, const Lane* first, const Lane* second, Lane* sums);
  /// costs = the most, over the machines, of column + table.
  void (*join)(TableSize, const Lane* column, const Lane* table, Lane* costs);
  /// What it costs to run these jobs between each head and its tail. `scratch` holds lane_block
  /// entries for each machine.
  void (*insert)(TableSize, const Lane* heads, const PieceJob* piece, int jobs, const Lane* tails,
                 Lane* scratch, Lane* costs);
  /// The same for `job` in each other job's place, and that job in its place, together. Without
  /// setups.
  void (*swap)(TableSize, const Lane* heads, const Lane* times, const Lane* tails, int job,
               Lane* costs);
  /// Lists the lanes below `count` in which first + second is at most `limit`, and counts them.
  int (*select)(const Lane* first, const Lane* second, Lane limit, int count, int* found);
};

/// For the instruction set in use.
Screens screens();

}  // namespace flowlab::blocking
