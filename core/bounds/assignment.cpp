#include "flowlab/bounds/assignment.hpp"

#include <algorithm>
#include <limits>
#include <numeric>
#include <utility>

namespace flowlab {
namespace {

constexpr double unreachable = std::numeric_limits<double>::infinity();

class Augmenter {
 public:
  Augmenter(std::span<const double> costs, int size, const std::function<bool()>& stop)
      : costs_(costs), size_(size), stop_(stop), row_of_(size, -1), via_(size), open_(size) {
    result_.column_of.assign(size, -1);
    result_.row_duals.assign(size, 0);
    result_.column_duals.assign(size, unreachable);
  }

  Assignment solve() {
    result_.complete = reduce_columns();
    result_.complete = result_.complete && reduce_rows();
    for (int row = 0; row < size_ && result_.complete; ++row) {
      if (result_.column_of[row] < 0) result_.complete = augment(row);
    }
    for (int row = 0; row < size_; ++row) {
      if (result_.column_of[row] >= 0) result_.cost += costs_of(row)[result_.column_of[row]];
    }
    return std::move(result_);
  }

 private:
  const double* costs_of(int row) const { return &costs_[static_cast<std::size_t>(row) * size_]; }

  bool reduce_columns() {
    auto& duals = result_.column_duals;
    for (int row = 0; row < size_; ++row) {
      const double* costs = costs_of(row);
      for (int j = 0; j < size_; ++j) duals[j] = std::min(duals[j], costs[j]);
    }
    const bool feasible = std::ranges::find(duals, unreachable) == duals.end();
    std::ranges::replace(duals, unreachable, 0.0);
    return feasible;
  }

  bool stopped() {
    read_ += size_;
    if (read_ < 50'000) return false;
    read_ = 0;
    return stop_ && stop_();
  }

  /// Gives the row its cheapest column, at a price that makes the second cheapest as good.
  /// Returns the row that loses the column, or -1.
  int bid(int row) {
    const double* costs = costs_of(row);
    double lowest = unreachable;
    double second = unreachable;
    int column = -1;
    for (int j = 0; j < size_; ++j) {
      const double reduced = costs[j] - result_.column_duals[j];
      if (reduced > second) continue;
      second = std::max(lowest, reduced);
      if (reduced < lowest || (reduced == lowest && row_of_[j] < 0)) column = j;
      lowest = std::min(lowest, reduced);
    }
    if (second == unreachable) return -1;
    result_.column_duals[column] -= second - lowest;
    result_.row_duals[row] = second;
    result_.column_of[row] = column;
    const int loser = std::exchange(row_of_[column], row);
    if (loser >= 0) result_.column_of[loser] = -1;
    return loser;
  }

  /// Jonker and Volgenant's augmenting row reduction, cut short: most rows then need no path.
  bool reduce_rows() {
    for (int start = 0; start < size_; ++start) {
      for (int row = start, bids = 0; row >= 0 && bids < 8; ++bids) {
        if (stopped()) return false;
        row = bid(row);
      }
    }
    return true;
  }

  /// Relaxes the first `open` columns of open_ from `row`, and returns the index of the nearest.
  int relax(int row, double reached, int open) {
    const double* costs = costs_of(row);
    const double offset = reached - result_.row_duals[row];
    int nearest = 0;
    double lowest = unreachable;
    for (int index = 0; index < open; ++index) {
      const int column = open_[index];
      const double distance = offset + costs[column] - result_.column_duals[column];
      if (distance < distances_[column]) {
        distances_[column] = distance;
        via_[column] = row;
      }
      // Of tied columns a free one ends the search, and whole costs tie often.
      if (distances_[column] < lowest || (distances_[column] == lowest && row_of_[column] < 0)) {
        lowest = distances_[column];
        nearest = index;
      }
    }
    return nearest;
  }

  /// Dijkstra on the reduced costs, from a free row to the nearest free column.
  bool augment(int start) {
    distances_.assign(size_, unreachable);
    std::iota(open_.begin(), open_.end(), 0);
    int open = size_;
    int column = -1;
    double reached = 0;
    for (int row = start; row >= 0; row = row_of_[column]) {
      if (stopped()) return false;
      const int nearest = relax(row, reached, open);
      column = open_[nearest];
      reached = distances_[column];
      if (reached == unreachable) return false;
      std::swap(open_[nearest], open_[--open]);
    }
    result_.row_duals[start] += reached;
    for (int index = open + 1; index < size_; ++index) {
      const double slack = reached - distances_[open_[index]];
      result_.column_duals[open_[index]] -= slack;
      result_.row_duals[row_of_[open_[index]]] += slack;
    }
    while (column >= 0) {
      const int row = row_of_[column] = via_[column];
      std::swap(column, result_.column_of[row]);
    }
    return true;
  }

  std::span<const double> costs_;
  int size_;
  const std::function<bool()>& stop_;
  Assignment result_;
  std::vector<int> row_of_;
  std::vector<int> via_;
  /// The columns, those that the search has not settled first.
  std::vector<int> open_;
  std::vector<double> distances_;
  int read_ = 0;
};

}  // namespace

Assignment solve_assignment(std::span<const double> costs, int size,
                            const std::function<bool()>& stop) {
  return Augmenter(costs, size, stop).solve();
}

}  // namespace flowlab
