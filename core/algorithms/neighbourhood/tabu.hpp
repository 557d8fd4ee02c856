#pragma once

#include <deque>
#include <optional>
#include <vector>

#include "flowlab/algorithms/neighbourhood/changes.hpp"
#include "flowlab/algorithms/population/brood.hpp"

namespace flowlab {

/// How many of the latest orders are forbidden at `step` (from 1) of `steps`: half the number of
/// jobs in the first fifth of the steps, all of it in the last two fifths, and linear in between.
int tabu_tenure(int step, int steps, int jobs);

/// Tabu search over every swap, shift and reversal.
class TabuSearch {
 public:
  explicit TabuSearch(Search& search) : search_(&search), brood_(search) {}

  /// The best order met in `steps` steps.
  Candidate improve(Candidate current, int steps);

  /// The best neighbour that is not forbidden; nothing if there is none or time runs out.
  std::optional<Candidate> best_neighbour(const Sequence& origin,
                                          const std::deque<Sequence>& forbidden);

 private:
  void list_changes_from(int from);

  Search* search_;
  Brood brood_;
  std::vector<Change> changes_;
};

}  // namespace flowlab
