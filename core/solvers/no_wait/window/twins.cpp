#include "flowlab/solvers/no_wait/window/twins.hpp"

#include <algorithm>

namespace flowlab::no_wait {
namespace {

bool same_row(const std::vector<double>& table, std::size_t width, Job one, Job other) {
  return std::equal(&table[one * width], &table[one * width] + width, &table[other * width]);
}

/// Whether exchanging the two jobs' names leaves every setup as it is.
bool same_setups(const Instance& instance, Job one, Job other) {
  const SetupTimes& setups = instance.setups;
  for (Job job = 0; job < instance.jobs && !setups.empty(); ++job) {
    const Job renamed = job == one ? other : job == other ? one : job;
    for (int k = 0; k < instance.machines; ++k) {
      if (setups(k, one, job) != setups(k, other, renamed) ||
          setups(k, job, one) != setups(k, renamed, other)) {
        return false;
      }
    }
  }
  return true;
}

bool are_twins(const Instance& instance, Job one, Job other) {
  const bool priced = instance.problem.objective == Objective::due_date_cost;
  return same_row(instance.processing, instance.machines, one, other) &&
         (!priced || same_row(instance.due_date->resource_cost, instance.machines, one, other)) &&
         same_setups(instance, one, other);
}

}  // namespace

Sequence earlier_twins(const Instance& instance, SequenceView jobs) {
  Sequence twins;
  for (int index = 0; index < std::ssize(jobs); ++index) {
    int earlier = index - 1;
    while (earlier >= 0 && !are_twins(instance, jobs[earlier], jobs[index])) --earlier;
    twins.push_back(earlier);
  }
  return twins;
}

}  // namespace flowlab::no_wait
