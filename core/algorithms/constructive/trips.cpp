#include "flowlab/algorithms/constructive/heuristics.hpp"
#include "flowlab/algorithms/constructive/lookahead.hpp"
#include "flowlab/algorithms/moves/descent.hpp"

namespace flowlab {
namespace {

/// Appends the first job of the best triple again and again, and the last triple whole. An opening
/// quartet gives two jobs; each later quartet begins with the job placed last, so it is a triple.
Candidate build_by_lookahead(Search& search, bool opens_with_quartet) {
  Lookahead lookahead(search.instance());
  Sequence order;
  Sequence waiting = identity_sequence(search.jobs());
  const auto place = [&](int width, int kept) {
    const Sequence best = lookahead.best_jobs(order, waiting, width);
    for (const Job job : SequenceView(best).first(kept)) {
      order.push_back(job);
      std::erase(waiting, job);
    }
  };
  if (opens_with_quartet && waiting.size() >= 4) place(4, 2);
  while (waiting.size() > 3 && !search.out_of_time()) place(3, 1);
  const int rest = static_cast<int>(waiting.size());
  if (rest <= 3) place(rest, rest);
  order.insert(order.end(), waiting.begin(), waiting.end());
  search.count_evaluations(lookahead.evaluations());
  return {order, search.evaluator().objective(order)};
}

Candidate after_insertions_and_swaps(Search& search, Candidate built) {
  const Sequence jobs = built.order;
  reinsertion_pass(search, search.evaluator(), built, jobs);
  swap_pass(search, search.evaluator(), built);
  return built;
}

}  // namespace

Algorithm trips_algorithm() {
  return constructive_algorithm("trips", "Appends the first job of the best triple",
                                [](Search& search) { return build_by_lookahead(search, false); });
}

Algorithm trips_m_algorithm() {
  return constructive_algorithm(
      "trips-m", "trips, then a pass of insertions and one of swaps", [](Search& search) {
        return after_insertions_and_swaps(search, build_by_lookahead(search, false));
      });
}

Algorithm quarts_algorithm() {
  return constructive_algorithm(
      "quarts", "Appends the second job of the best quartet, then insertions and swaps",
      [](Search& search) {
        return after_insertions_and_swaps(search, build_by_lookahead(search, true));
      });
}

}  // namespace flowlab
