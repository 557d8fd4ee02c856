#pragma once

#include <span>

#include "flowlab/kernels/permutation/fronts.hpp"

namespace flowlab::permutation {

/// Taillard's insertion scan for the makespan and the maximum tardiness. It stays O(nm) under
/// learning because a block of b jobs leaves the heads before it alone and moves the tails after it
/// by exactly b positions.
template <class Time>
class SlotScan {
 public:
  explicit SlotScan(const ShopTimes<Time>& times)
      : times_(&times), heads_(times), tails_(times), head_(times.stride) {}

  /// The objective with the block in each slot. Valid until the next call.
  std::span<const Time> makespans(SequenceView order, SequenceView block) {
    tails_.assign(order, static_cast<int>(block.size()), heads_);
    makespans_.resize(order.size() + 1);
    if (score_slots_ != nullptr && block.size() == 1) {
      score_slots_(*times_, order, block[0], heads_.after(0), tails_.of_last(0), makespans_.data());
    } else {
      for (int slot = 0; slot <= std::ssize(order); ++slot) {
        makespans_[slot] = makespan(order, block, slot);
      }
    }
    if (times_->has_releases) wait_for_releases(order);
    if (!times_->makespan) turn_into_tardiness(order);
    return makespans_;
  }

 private:
  /// A critical path that avoids the block starts at the release of a job after it.
  void wait_for_releases(SequenceView order) {
    const int count = static_cast<int>(order.size());
    if (ShopTimes<Time>::whole && times_->makespan && !times_->has_setups) {
      // Here no block shortens the order's makespan, which is as long as any such path.
      const Time without = heads_.after(count)[times_->machines - 1];
      for (Time& makespan : makespans_) makespan = std::max(makespan, without);
      return;
    }
    Time longest = 0;
    for (int slot = count - 1; slot >= 0; --slot) {
      const Time later = longest;
      longest = std::max<Time>(later, times_->release(order[slot]) + *tails_.of_last(count - slot));
      // There makespan() has run the next job, whose tail does not hold.
      makespans_[slot] = std::max(makespans_[slot], times_->repeats_setups ? later : longest);
    }
  }

  /// The latest job may also lie before the block.
  void turn_into_tardiness(SequenceView order) {
    Time earlier = times_->last_due;
    for (int slot = 0; slot <= std::ssize(order); ++slot) {
      if (slot > 0)
        earlier = std::max<Time>(earlier,
                                 heads_.completion(slot - 1) + times_->delivery(order[slot - 1]));
      makespans_[slot] = std::max(makespans_[slot], earlier) - times_->last_due;
    }
  }

  Time makespan(SequenceView order, SequenceView block, int slot) {
    const int count = static_cast<int>(order.size());
    const Time* head = heads_.after(slot);
    Job previous = slot == 0 ? block.front() : order[slot - 1];
    int position = slot;
    Time delivered = 0;
    const auto run = [&](Job job) {
      times_->advance(head, previous, job, position++, head_.data());
      head = head_.data();
      previous = job;
      delivered = std::max<Time>(delivered, head[times_->machines - 1] + times_->delivery(job));
    };
    for (const Job job : block) run(job);
    // The next job's tail holds setups from a job that no longer precedes it.
    if (times_->repeats_setups && slot < count) run(order[slot++]);
    const Job next = slot < count ? order[slot] : no_job;
    return std::max(delivered,
                    times_->join(head, previous, next, position, tails_.of_last(count - slot)));
  }

  const ShopTimes<Time>* times_;
  decltype(MachineLanes<Time>::score_slots) score_slots_ =
      std::get<MachineLanes<Time>>(machine_lanes()).score_slots;
  Heads<Time> heads_;
  Tails<Time> tails_;
  std::vector<Time> head_;
  std::vector<Time> makespans_;
};

}  // namespace flowlab::permutation
