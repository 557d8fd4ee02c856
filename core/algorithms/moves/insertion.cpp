#include "flowlab/algorithms/moves/insertion.hpp"

#include <algorithm>

namespace flowlab {

Sequence sorted_jobs(int jobs, const std::function<double(Job)>& key) {
  Sequence order = identity_sequence(jobs);
  std::vector<double> keys(jobs);
  std::ranges::transform(order, keys.begin(), key);
  std::ranges::stable_sort(order, {}, [&](Job job) { return keys[job]; });
  return order;
}

Sequence random_sequence(int jobs, Random& random) {
  Sequence order = identity_sequence(jobs);
  random.shuffle(order);
  return order;
}

void insert_best(Evaluator& evaluator, Candidate& partial, SequenceView block) {
  const Move best = evaluator.best_insertion(partial.order, block);
  partial.order.insert(partial.order.begin() + best.position, block.begin(), block.end());
  partial.objective = best.objective;
}

void insert_best(Evaluator& evaluator, Candidate& partial, Job job) {
  insert_best(evaluator, partial, SequenceView(&job, 1));
}

void insert_each(Search& search, Evaluator& evaluator, Candidate& partial, SequenceView jobs) {
  for (auto job = jobs.begin(); job != jobs.end(); ++job) {
    if (search.out_of_time()) {
      partial.order.insert(partial.order.end(), job, jobs.end());
      partial.objective = evaluator.objective(partial.order);
      return;
    }
    insert_best(evaluator, partial, *job);
  }
}

Sequence remove_random(Candidate& candidate, int count, Random& random) {
  Sequence& order = candidate.order;
  Sequence removed;
  while (std::ssize(removed) < count && !order.empty()) {
    const auto job = order.begin() + random.below(static_cast<int>(order.size()));
    removed.push_back(*job);
    order.erase(job);
  }
  return removed;
}

}  // namespace flowlab
