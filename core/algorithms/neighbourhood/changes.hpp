#pragma once

#include <algorithm>

#include "flowlab/model/sequence.hpp"
#include "flowlab/search/random.hpp"

namespace flowlab {

/// A small change to an order, between two positions.
struct Change {
  /// `shift` moves the job at `from` so that it ends at `to`.
  enum class Kind { swap, shift, reversal };

  Kind kind = Kind::swap;
  int from = 0;
  int to = 0;

  void apply_to(Sequence& order) const {
    const auto low = order.begin() + std::min(from, to);
    const auto high = order.begin() + std::max(from, to);
    if (kind == Kind::swap) {
      std::iter_swap(low, high);
    } else if (kind == Kind::reversal) {
      std::reverse(low, high + 1);
    } else {
      std::rotate(low, from < to ? low + 1 : high, high + 1);
    }
  }
};

/// Between two different positions, if there are two.
inline Change random_change(Change::Kind kind, int jobs, Random& random) {
  if (jobs < 2) return {kind, 0, 0};
  const int from = random.below(jobs);
  const int other = random.below(jobs - 1);
  return {kind, from, other < from ? other : other + 1};
}

}  // namespace flowlab
