#pragma once

#include <memory>

#include "flowlab/bounds/paths/certificate.hpp"
#include "flowlab/search/search.hpp"

namespace flowlab::permutation {

/// A depth-first branch and bound that can be paused. It offers the orders that it finds, and
/// visits the same nodes on any number of threads.
class TreeSearch {
 public:
  virtual ~TreeSearch() = default;

  /// Another search that shares this one's tables. The two must take turns.
  virtual std::unique_ptr<TreeSearch> sibling() const = 0;

  /// No order is below this. Call it before the first restart.
  virtual double root_bound() = 0;

  /// Strengthens the bounds from now on, a sibling's too. It may be null.
  virtual void use(const std::shared_ptr<const paths::Certificate>& certificate) = 0;

  /// Begins to look for orders below both `target` and the best one so far.
  virtual void restart(double target) = 0;

  /// Carries on for about this long, and returns how long by its own estimate.
  virtual double run(double nanoseconds) = 0;

  /// Whether the pass is over, in which case it has reported its bound.
  virtual bool exhausted() const = 0;
};

/// For the makespan without setups it fixes jobs at both ends, choosing the end at each node as
/// Gmys does. Otherwise it builds orders from the front.
std::unique_ptr<TreeSearch> make_tree_search(Search& search);

}  // namespace flowlab::permutation
