#include "flowlab/solvers/permutation/bound/child_bounds.hpp"

#include <cmath>
#include <limits>

namespace flowlab::permutation {
namespace {

/// On the machine, from any other job. The first job of all is never among those that are bounded.
std::vector<double> shortest_setups(const Instance& instance, int machine) {
  std::vector<double> shortest(instance.jobs, std::numeric_limits<double>::infinity());
  for (Job previous = 0; previous < instance.jobs; ++previous) {
    for (Job job = 0; job < instance.jobs; ++job) {
      if (job == previous) continue;
      shortest[job] = std::min(shortest[job], instance.setups(machine, previous, job));
    }
  }
  return shortest;
}

double factor_at(const double* factors, int machine) {
  return factors == nullptr ? 1 : factors[machine];
}

}  // namespace

template <class Time>
ChildBounds<Time>::ChildBounds(const Instance& instance)
    : shared_times_(std::make_shared<const ShopTimes<Time>>(instance)),
      times_(*shared_times_),
      row_(times_.stride) {
  if (!ShopTimes<Time>::whole) {
    const double roundings = 2.0 * times_.jobs * times_.sublots() + times_.machines + 8;
    safety_ = 1 - 2 * roundings * std::numeric_limits<double>::epsilon();
  }
  find_shortest_ends();
  if (in_lanes()) {
    prepare_lanes();
  } else {
    prepare_rearrangements(instance);
    if (times_.flowtime) prepare_work_behind();
  }
}

template <class Time>
double ChildBounds<Time>::nanoseconds() const {
  const double cells = 1.0 * times_.jobs * times_.machines;
  if (in_lanes()) return 60 + 2 * times_.jobs + 0.1 * sizeof(Time) * cells;
  return 60 + cells * (3 + times_.sublots()) * (two_ended() || times_.has_setups ? 2 : 1);
}

template <class Time>
void ChildBounds<Time>::find_shortest_ends() {
  const int machines = times_.machines;
  const double* first = times_.learning(0, 0);
  const double* last = times_.learning(times_.jobs - 1, times_.sublots() - 1);
  shortest_head_.assign(machines, std::numeric_limits<Time>::max());
  shortest_tail_ = shortest_head_;
  for (Job job = 0; job < times_.jobs; ++job) {
    Time before = 0;
    Time after = 0;
    for (int k = 0, mirrored = machines - 1; k < machines; ++k, --mirrored) {
      shortest_head_[k] = std::min(shortest_head_[k], before);
      shortest_tail_[mirrored] = std::min(shortest_tail_[mirrored], after);
      before += times_.scaled(times_.work(job), first, k);
      after += times_.scaled(times_.work(job), last, mirrored);
    }
  }
}

template <class Time>
void ChildBounds<Time>::prepare_lanes() {
  const int machines = times_.machines;
  const int blocks = (times_.jobs + bound_lanes_at_most - 1) / bound_lanes_at_most;
  const std::size_t padded = blocks * bound_lanes_at_most;
  work_by_machine_.resize(machines * padded);
  for (Job job = 0; job < times_.jobs; ++job) {
    for (int k = 0; k < machines; ++k) work_by_machine_[k * padded + job] = times_.work(job)[k];
  }
  lane_bounds_.resize(padded);
}

/// Under the flowtime, a job's time on a machine counts for itself and for every later job.
template <class Time>
void ChildBounds<Time>::prepare_rearrangements(const Instance& instance) {
  const int jobs = times_.jobs;
  others_.resize(static_cast<std::size_t>(jobs) * times_.machines);
  for (int k = 0; k < times_.machines; ++k) {
    std::vector<double> work(jobs);
    std::vector<double> work_weights(jobs);
    std::vector<double> setup_weights(jobs);
    for (int i = 0; i < jobs; ++i) {
      work[i] = times_.work(i)[k];
      const double delayed = times_.flowtime ? jobs - i : 1;
      for (int sublot = 0; sublot < times_.sublots(); ++sublot) {
        work_weights[i] += delayed * factor_at(times_.learning(i, sublot), k);
        if (!times_.sets_up(sublot)) continue;
        setup_weights[i] += delayed * factor_at(times_.setup_learning(i, sublot), k);
      }
    }
    work_.emplace_back(work, work_weights);
    if (times_.has_setups) setups_.emplace_back(shortest_setups(instance, k), setup_weights);
  }
}

template <class Time>
void ChildBounds<Time>::prepare_work_behind() {
  const std::size_t jobs = times_.jobs;
  work_behind_.resize(jobs * times_.machines);
  for (int k = times_.machines - 1; k > 0; --k) {
    double least = std::numeric_limits<double>::infinity();
    for (int position = 0; position < times_.jobs; ++position) {
      least = std::min(least, factor_at(times_.learning(position, times_.sublots() - 1), k));
    }
    for (Job job = 0; job < times_.jobs; ++job) {
      work_behind_[(k - 1) * jobs + job] =
          work_behind_[k * jobs + job] + least * times_.work(job)[k];
    }
  }
}

template <class Time>
const Time* ChildBounds<Time>::opposite_row(const PartialOrder<Time>& node, End end) const {
  if (end == End::back) return node.front == 0 ? shortest_head_.data() : node.head;
  return node.back == times_.jobs ? shortest_tail_.data() : node.tail;
}

template <class Time>
void ChildBounds<Time>::compute(const PartialOrder<Time>& node, End end, double* bounds) {
  if (in_lanes()) return compute_in_lanes(node, end, bounds);
  compute_by_rearrangement(node, end, bounds);
}

template <class Time>
void ChildBounds<Time>::compute_in_lanes(const PartialOrder<Time>& node, End end, double* bounds) {
  const int machines = times_.machines;
  const bool front = end == End::front;
  const Time* opposite = opposite_row(node, end);
  kernel_(work_by_machine_.data(), machines, lane_bounds_.size(), front,
          front ? node.head : node.tail, node.remaining, opposite, lane_bounds_.data());
  const double safety = ShopTimes<Time>::whole ? 1 : safety_;
  for (const Job job : node.free_jobs()) *bounds++ = safety * lane_bounds_[job];
}

template <class Time>
void ChildBounds<Time>::compute_by_rearrangement(const PartialOrder<Time>& node, End end,
                                                 double* bounds) {
  const std::size_t jobs = times_.jobs;
  const int machines = times_.machines;
  const SequenceView free = node.free_jobs();
  const int first = node.front + (end == End::front ? 1 : 0);
  const Time* opposite = opposite_row(node, end);
  for (int k = 0; k < machines; ++k) {
    double* others = &others_[k * jobs];
    double common = times_.flowtime ? 0 : opposite[k];
    if (times_.flowtime) {
      for (const Job job : free) common += work_behind_[k * jobs + job];
    }
    for (const Job job : free) {
      others[job] = common - (times_.flowtime ? work_behind_[k * jobs + job] : 0);
    }
    work_[k].add_least_without_each(node, first, others);
    if (times_.has_setups) setups_[k].add_least_without_each(node, first, others);
  }
  const double delayed = times_.flowtime ? static_cast<double>(free.size()) - 1 : 1;
  const bool by_paths = certificate_ && free.size() > 1;
  double prices = 0;
  for (const Job job : free) prices += by_paths ? certificate_->price(job) : 0;
  for (const Job job : free) {
    extend_end(times_, node, end, job, row_.data());
    double bound = 0;
    for (int k = 0; k < machines; ++k) {
      bound = std::max(bound, delayed * row_[k] + others_[k * jobs + job]);
    }
    if (by_paths) bound = std::max(bound, path_bound(first, job, prices));
    if (times_.flowtime) bound += node.flowtime + row_[machines - 1];
    *bounds++ = safety_ * bound;
  }
}

/// What the other free jobs add, once `last` has joined the front and left row_ as its head.
template <class Time>
double ChildBounds<Time>::path_bound(int placed, Job last, double free_prices) const {
  const double* entries = certificate_->entries(placed);
  double sum = certificate_->onward(placed, last) - (free_prices - certificate_->price(last));
  for (int k = 0; k < times_.machines; ++k) sum += entries[k] * row_[k];
  // The last job's own price may be far above the others, and so blur their sum.
  sum -= 1e-12 * free_prices;
  return ShopTimes<Time>::whole ? std::ceil(sum) : sum;
}

template class ChildBounds<std::uint16_t>;
template class ChildBounds<std::uint32_t>;
template class ChildBounds<double>;

}  // namespace flowlab::permutation
