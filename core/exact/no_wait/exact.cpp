#include "flowlab/exact/no_wait/exact.hpp"

#include <algorithm>

namespace flowlab {

void solve_no_wait_exactly(Search& search) {
  Sequence order = identity_sequence(search.jobs());
  search.prove_bound(0);
  do {
    search.offer(order, search.evaluator().objective(order));
    if (!search.next_iteration()) return;
  } while (std::next_permutation(order.begin(), order.end()));
  search.prove_optimal();
}

}  // namespace flowlab
