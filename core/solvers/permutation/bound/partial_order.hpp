#pragma once

#include "flowlab/kernels/permutation/shop_times.hpp"

namespace flowlab::permutation {

/// A node of the tree: the positions before `front` and from `back` on are fixed.
template <class Time>
struct PartialOrder {
  /// All jobs, the free ones in any order between the two ends.
  const Job* order = nullptr;
  const int* position_of = nullptr;
  int front = 0;
  int back = 0;
  const Time* head = nullptr;
  const Time* tail = nullptr;
  /// The free jobs' work on each machine.
  const Time* remaining = nullptr;
  /// Of the front.
  double flowtime = 0;

  SequenceView free_jobs() const { return {order + front, order + back}; }
  bool is_free(Job job) const { return position_of[job] >= front && position_of[job] < back; }
};

enum class End { front, back };

/// The node's head, or tail, once `job` joins that end.
template <class Time>
void extend_end(const ShopTimes<Time>& times, const PartialOrder<Time>& node, End end, Job job,
                Time* row) {
  if (end == End::front) {
    times.advance(node.head, node.front == 0 ? job : node.order[node.front - 1], job, node.front,
                  row);
  } else {
    const Job next = node.back == times.jobs ? no_job : node.order[node.back];
    times.retreat(node.tail, job, job, next, node.back - 1, row);
  }
}

}  // namespace flowlab::permutation
