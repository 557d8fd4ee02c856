#pragma once

#include <functional>

#include "flowlab/search/search.hpp"

namespace flowlab {

/// An order with its objective.
struct Candidate {
  Sequence order;
  double objective = 0;
};

/// All jobs by ascending key; ties go to the lower job number.
Sequence sorted_jobs(int jobs, const std::function<double(Job)>& key);

Sequence random_sequence(int jobs, Random& random);

/// Puts the block, or the job, into its best slot.
void insert_best(Evaluator& evaluator, Candidate& partial, SequenceView block);
void insert_best(Evaluator& evaluator, Candidate& partial, Job job);

/// Inserts the jobs one by one, each into its best slot. Once out of time it appends the rest, so
/// that the order is always complete.
void insert_each(Search& search, Evaluator& evaluator, Candidate& partial, SequenceView jobs);

/// Takes out `count` random jobs, or all if there are fewer, and returns them in the order drawn.
/// Leaves the objective stale.
Sequence remove_random(Candidate& candidate, int count, Random& random);

}  // namespace flowlab
