#include "flowlab/kernels/no_wait/fast_arcs.hpp"

#include <algorithm>
#include <array>
#include <bit>
#include <limits>
#include <numeric>

namespace flowlab {

ArcRows::ArcRows(const ArcCosts& arcs)
    : jobs(arcs.jobs()),
      machines(arcs.instance().machines),
      stride(machines + widest),
      setup_stride(arcs.instance().setups.empty() ? 0 : machines),
      learning(jobs),
      tails(jobs * stride),
      setup_learning(jobs * stride),
      setups(jobs * jobs * setup_stride + stride) {
  for (int row = 0; row < arcs.jobs(); ++row) {
    learning[row] = arcs.learning()(row, 0);
    std::copy_n(arcs.setup_learning().row(row), machines, &setup_learning[row * stride]);
    for (int k = 0; k < machines; ++k) tails[row * stride + k] = arcs.tail(row, k);
  }
  const std::size_t width = setup_stride;
  for (std::size_t previous = 0; previous < jobs; ++previous) {
    for (std::size_t k = 0; k < width; ++k) {
      const std::uint8_t* from = &arcs.instance().setups.bytes()[(k * jobs + previous) * jobs];
      std::uint8_t* to = &setups[previous * jobs * width + k];
      for (std::size_t next = 0; next < jobs; ++next) to[next * width] = from[next];
    }
  }
}

bool ArcRows::fit(const Instance& instance) {
  return instance.problem.sublots == 1 && instance.problem.learning.machines() == 0 &&
         instance.setups.wide().empty();
}

FastArcs::FastArcs(const Instance& instance)
    : plain_(std::make_shared<ArcCosts>(instance)),
      due_dates_(instance.problem.objective == Objective::due_date_cost),
      jobs_(instance.jobs),
      positions_(plain_->flat() ? 1 : jobs_),
      position_mask_(plain_->flat() ? 0 : -1) {
  if (due_dates_) return;
  if (ArcRows::fit(instance)) lanes_ = std::make_shared<ArcRows>(*plain_);
  for (Job job = 0; job < instance.jobs; ++job) first_gaps_.push_back(plain_->gap(job, job, 0));
  // Fetching from main memory is slower than a vectorised gap, but faster than a scalar one.
  const std::size_t most_remembered = lanes_ ? 300'000 : 4'000'000;
  const std::size_t entries = jobs_ * jobs_ * positions_;
  if (entries <= most_remembered)
    remembered_.assign(entries, -std::numeric_limits<double>::infinity());
}

void FastArcs::objectives(std::span<const Sequence> orders, std::span<double> values) {
  if (!remembered_.empty()) sum_remembered(orders, values);
  const int length = static_cast<int>(jobs_);
  for (std::size_t i = 0; i < orders.size(); ++i) {
    const Sequence& order = orders[i];
    if (due_dates_) {
      values[i] = plain_->objective(order);
    } else if (remembered_.empty()) {
      values[i] = sum_recent(order);
    } else if (values[i] < 0) {
      values[i] = 0;
      for (int r = 0; r < length; ++r)
        values[i] += cost(order[std::max(r - 1, 0)], order[r], r, length);
      // A row more of the table each time, or most new orders would be summed twice for long.
      if (positions_ > 1 || !lanes_ || filled_rows_ == length) continue;
      for (Job next = 0; next < length; ++next) gap(filled_rows_, next, 1);
      ++filled_rows_;
    }
  }
}

// Four at a time, as each sum waits for its last addition. An unknown gap makes a sum negative.
void FastArcs::sum_remembered(std::span<const Sequence> orders, std::span<double> values) const {
  constexpr std::size_t together = 4;
  const int length = static_cast<int>(jobs_);
  const double weight_step = plain_->weight(1, length) - plain_->weight(0, length);
  for (std::size_t first = 0; first < orders.size(); first += together) {
    std::array<const Job*, together> jobs{};
    std::array<double, together> sums{};
    double weight = plain_->weight(0, length);
    for (std::size_t i = 0; i < together; ++i) {
      jobs[i] = orders[std::min(first + i, orders.size() - 1)].data();
      sums[i] = weight * first_gaps_[jobs[i][0]];
    }
    const auto sum = [&](const auto& gap_of) {
      for (int r = 1; r < length; ++r) {
        weight += weight_step;
        for (std::size_t i = 0; i < together; ++i)
          sums[i] += weight * gap_of(jobs[i][r - 1] * jobs_ + jobs[i][r], r);
      }
    };
    if (positions_ == 1) {
      sum([&](std::size_t pair, int /*position*/) { return remembered_[pair]; });
    } else {
      sum([&](std::size_t pair, int position) {
        return remembered_[pair * positions_ + position];
      });
    }
    std::copy_n(sums.begin(), std::min(together, orders.size() - first), &values[first]);
  }
}

double FastArcs::sum_recent(SequenceView order) {
  constexpr std::size_t per_position = 16;
  const int length = static_cast<int>(jobs_);
  recent_.resize(jobs_ * per_position);
  gaps_.resize(jobs_);
  missing_.resize(jobs_ - 1);
  if (orders_without_lookup_ > 0) {
    --orders_without_lookup_;
    std::iota(missing_.begin(), missing_.end(), 1);
    compute_gaps(order, missing_);
  } else {
    const auto arc = [&](int r) {
      return std::bit_cast<std::uint64_t>(std::array{order[r - 1], order[r]});
    };
    const auto recent = [&](int r) -> RecentGap& {
      return recent_[r * per_position + order[r] % per_position];
    };
    std::size_t count = 0;
    for (int r = 1; r < length; ++r) {
      gaps_[r] = recent(r).gap;
      missing_[count] = r;
      count += recent(r).arc != arc(r);
    }
    const auto missing = std::span(missing_).first(count);
    compute_gaps(order, missing);
    for (const int r : missing) recent(r) = {arc(r), gaps_[r]};
    // Looking up unrelated orders' arcs takes a third as long as computing them, and saves nothing.
    if (lanes_ && 10 * count > 9 * jobs_) orders_without_lookup_ = 7;
  }
  double sum = plain_->weight(0, length) * first_gaps_[order[0]];
  for (int r = 1; r < length; ++r) sum += plain_->weight(r, length) * gaps_[r];
  return sum;
}

void FastArcs::compute_gaps(SequenceView order, std::span<const int> positions) {
  if (!lanes_) {
    for (const int r : positions) gaps_[r] = plain_->gap(order[r - 1], order[r], r);
    return;
  }
  constexpr std::size_t cached_bytes = 1 << 20;
  for (std::size_t i = 0; lanes_->setups.size() > cached_bytes && i < positions.size(); ++i) {
    const std::uint8_t* setups = lanes_->setup_row(order[positions[i] - 1], order[positions[i]]);
    __builtin_prefetch(setups);
    __builtin_prefetch(setups + lanes_->machines);
  }
  lanes_->kernels.gaps_at(*lanes_, order.data(), positions, gaps_.data());
}

}  // namespace flowlab
