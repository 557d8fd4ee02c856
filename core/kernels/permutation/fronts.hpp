#pragma once

#include "flowlab/kernels/permutation/machine_lanes.hpp"

namespace flowlab::permutation {

/// A tangent to what the last jobs of an order add to the objective: if each ends d later or more,
/// they add at least cost + slope d, whatever the sign of d.
struct RestCost {
  double cost = 0;
  double slope = 0;
};

/// The heads of an order. Those of the prefix that it shares with the order before are kept.
template <class Time>
class Heads {
 public:
  explicit Heads(const ShopTimes<Time>& times) : times_(&times) {}

  void assign(SequenceView order) {
    const Rows<Time> rows = unfinished(order);
    if (extend_ != nullptr) return extend_(*times_, order, rows);
    for (int i = rows.known; i < std::ssize(order); ++i) {
      Time* row = &rows_[i * times_->stride];
      times_->advance(row, job_before(order, i), order[i], i, row + times_->stride);
    }
  }

  /// As assign, but leaves the new rows to the caller.
  Rows<Time> unfinished(SequenceView order) {
    const int known = std::ranges::mismatch(order, order_).in1 - order.begin();
    order_.assign(order.begin(), order.end());
    rows_.resize(std::max(rows_.size(), (order.size() + 1) * times_->stride));
    return {rows_.data(), known};
  }

  void forget() { order_.clear(); }

  const Time* after(int jobs) const { return &rows_[jobs * times_->stride]; }
  Time completion(int position) const { return after(position + 1)[times_->machines - 1]; }

  double objective() const {
    const int count = static_cast<int>(order_.size());
    if (times_->makespan) return completion(count - 1);
    double cost = 0;
    for (int i = 0; i < count; ++i) cost = times_->add_cost(cost, order_[i], completion(i));
    return cost;
  }

  /// Entry i is for the jobs from position i on. All are 0 unless the objective is a convex sum.
  void sum_rests(std::vector<RestCost>& rests) const {
    rests.assign(order_.size() + 1, {});
    const Instance& instance = times_->model;
    const Objective objective = instance.problem.objective;
    if (times_->makespan || objective == Objective::max_tardiness ||
        objective == Objective::tardy_jobs)
      return;
    const bool weighted = uses_weights(objective);
    for (int i = static_cast<int>(order_.size()) - 1; i >= 0; --i) {
      const double cost = times_->add_cost(0, order_[i], completion(i));
      const double slope = cost == 0 ? 0 : weighted ? instance.weight(order_[i]) : 1;
      rests[i] = {rests[i + 1].cost + cost, rests[i + 1].slope + slope};
    }
  }

 private:
  const ShopTimes<Time>* times_;
  decltype(MachineLanes<Time>::extend_heads) extend_ =
      times_->shop == Shop::no_wait ? nullptr
                                    : std::get<MachineLanes<Time>>(machine_lanes()).extend_heads;
  Sequence order_;
  std::vector<Time> rows_;
};

/// The tails of an order whose jobs all run `shift` positions later. Those of the suffix that it
/// shares with the order before are kept, where they still hold.
template <class Time>
class Tails {
 public:
  explicit Tails(const ShopTimes<Time>& times) : times_(&times) {}

  /// Assigns the order to `heads` too.
  void assign(SequenceView order, int shift, Heads<Time>& heads) {
    const int count = static_cast<int>(order.size());
    if (times_->repeats_setups || (times_->learns && count + shift != end_)) order_.clear();
    int known = std::mismatch(order.rbegin(), order.rend(), order_.rbegin(), order_.rend()).first -
                order.rbegin();
    order_.assign(order.begin(), order.end());
    end_ = count + shift;
    const std::size_t stride = times_->stride;
    rows_.resize(std::max(rows_.size(), (order.size() + 1) * stride));
    if (extend_ != nullptr)
      return extend_(*times_, order, heads.unfinished(order), {rows_.data(), known});
    heads.assign(order);
    for (; known < count; ++known) {
      const int i = count - 1 - known;
      Time* row = &rows_[known * stride];
      times_->retreat(row, job_before(order, i), order[i], known == 0 ? no_job : order[i + 1],
                      i + shift, row + stride);
    }
  }

  const Time* of_last(int jobs) const { return &rows_[jobs * times_->stride]; }

 private:
  const ShopTimes<Time>* times_;
  decltype(MachineLanes<Time>::extend_both) extend_ =
      std::get<MachineLanes<Time>>(machine_lanes()).extend_both;
  Sequence order_;
  int end_ = 0;
  std::vector<Time> rows_;
};

}  // namespace flowlab::permutation
