#pragma once

#include <functional>
#include <span>
#include <vector>

namespace flowlab {

/// The cheapest way to give each row a column of its own, with the duals that prove it: up to
/// rounding, row_duals[i] + column_duals[j] <= cost(i, j), with equality where i has column j.
struct Assignment {
  /// By row; -1 for a row that has none.
  std::vector<int> column_of;
  std::vector<double> row_duals;
  std::vector<double> column_duals;
  /// False if it was stopped, or if every assignment is infinite. The duals are feasible anyway.
  bool complete = false;
  /// Of the rows that have a column.
  double cost = 0;
};

/// Shortest augmenting paths, O(size^3) at worst. `costs` is [row][column]; an infinite cost
/// forbids a pair. `stop`, if given, is asked about every 50,000 costs read.
Assignment solve_assignment(std::span<const double> costs, int size,
                            const std::function<bool()>& stop = {});

}  // namespace flowlab
