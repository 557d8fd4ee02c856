#include "flowlab/kernels/no_wait/screened_evaluator.hpp"

#include <array>

namespace flowlab {
namespace {

/// Four running minima, because one would wait for itself at every step.
double lowest_of(const std::vector<double>& values, int count) {
  std::array<double, 4> lowest = {values[0], values[0], values[0], values[0]};
  int i = 0;
  for (; i + 4 <= count; i += 4) {
    for (int lane = 0; lane < 4; ++lane) lowest[lane] = std::min(lowest[lane], values[i + lane]);
  }
  for (; i < count; ++i) lowest[0] = std::min(lowest[0], values[i]);
  return std::ranges::min(lowest);
}

}  // namespace

ScreenedEvaluator::ScreenedEvaluator(FastArcs fast_arcs)
    : ArcEvaluator(std::move(fast_arcs)),
      screen_(std::make_shared<GapScreen>(arcs().plain())),
      windows_(arcs().plain()),
      weights_(screen_->padded_jobs),
      own_costs_(screen_->padded_jobs),
      bounds_(screen_->padded_jobs),
      into_block_(screen_->padded_jobs),
      out_of_block_(screen_->padded_jobs),
      within_block_(screen_->padded_jobs) {
  const std::size_t jobs = screen_->padded_jobs;
  into_ = out_of_ = {Words(jobs, screen_->learning[0]), Words(jobs, screen_->learning[0]),
                     Words(jobs, screen_->setup_learning[0])};
}

std::unique_ptr<Evaluator> ScreenedEvaluator::clone() const {
  return std::make_unique<ScreenedEvaluator>(*this);
}

Move ScreenedEvaluator::scan_insertions(SequenceView order, SequenceView block) {
  // The screen covers all jobs, however few of them are in the order.
  if (order.size() * GapScreen::tile < screen_->padded_jobs) {
    return ArcEvaluator::scan_insertions(order, block);
  }
  const int width = static_cast<int>(block.size());
  const int slots = static_cast<int>(order.size()) + 1;
  if (width != prepared_width_ ||
      !std::equal(order.begin(), order.end(), prepared_order_.begin(), prepared_order_.end())) {
    sum_own_arcs(order, width);
    spread_factors(order, width);
    prepared_order_.assign(order.begin(), order.end());
    prepared_width_ = width;
  }
  bound_slots(order, block);

  const auto likeliest = std::ranges::find(bounds_, lowest_of(bounds_, slots)) - bounds_.begin();
  const double reachable = score_slot(order, block, static_cast<int>(likeliest));
  // Wide enough for ties, and for the rounding of the bounds' sums.
  const double limit = reachable * (1 + 1e-10);
  close_slots_.clear();
  for (int slot = 0; slot < slots; ++slot) {
    if (bounds_[slot] > limit) [[likely]]
      continue;
    bounds_[close_slots_.size()] = slot == likeliest ? reachable : score_slot(order, block, slot);
    close_slots_.push_back(slot);
  }
  const Move best = earliest_best({bounds_.data(), close_slots_.size()});
  return {close_slots_[best.position], best.objective};
}

// Before the slot the arcs stay where they are; after it they move by `width`.
void ScreenedEvaluator::sum_own_arcs(SequenceView order, int width) {
  const int size = static_cast<int>(order.size());
  const int length = size + width;
  if (length != std::ssize(prepared_order_) + prepared_width_) {
    for (int r = 0; r < length; ++r) weights_[r] = arcs().plain().weight(r, length);
  }
  const double* weights = weights_.data();
  double* own_costs = own_costs_.data();
  double* moved_costs = bounds_.data();
  double prefix = arcs().cost(order[0], order[0], 0, length);
  own_costs[0] = 0;
  for (int r = 1; r < size; ++r) {
    const auto [unmoved, moved] = windows_.gaps(arcs(), order[r - 1], order[r], r, width);
    own_costs[r] = prefix;
    prefix += weights[r] * unmoved;
    moved_costs[r] = weights[r + width] * moved;
  }
  own_costs[size] = prefix;
  double suffix = 0;
  for (int r = size - 1; r > 0; --r) {
    suffix += moved_costs[r];
    own_costs[r - 1] += suffix;
  }
}

// The job at r is followed by the block at r + 1, or follows it at r + width.
void ScreenedEvaluator::spread_factors(SequenceView order, int width) {
  const Problem& problem = arcs().plain().instance().problem;
  if (!problem.learning.is_none()) {
    const GapScreen::Word* learning = screen_->learning.data();
    for (const Job job : order) {
      into_.leaving[job] = learning[0];
      into_.entering[job] = learning[1];
      out_of_.leaving[job] = learning[width - 1];
      out_of_.entering[job] = learning[width];
      ++learning;
    }
  }
  if (!problem.setup_learning.is_none()) {
    const GapScreen::Word* setup_learning = screen_->setup_learning.data();
    for (const Job job : order) {
      into_.setup[job] = setup_learning[1];
      out_of_.setup[job] = setup_learning[width];
      ++setup_learning;
    }
  }
}

void ScreenedEvaluator::bound_slots(SequenceView order, SequenceView block) {
  const int size = static_cast<int>(order.size());
  const int width = static_cast<int>(block.size());
  const double unit = screen_->unit;
  const double* weights = weights_.data();
  double* bounds = bounds_.data();
  screen_->around(block.front(), block.back(), into_.view(), out_of_.view(), into_block_.data(),
                  out_of_block_.data());
  const auto into = [&](int slot) {
    return weights[slot] * (into_block_[order[slot - 1]] - GapScreen::slack);
  };
  const auto out_of = [&](int slot) {
    return weights[slot + width] * (out_of_block_[order[slot]] - GapScreen::slack);
  };
  bounds[0] = own_costs_[0] + arcs().cost(block[0], block[0], 0, size + width) + unit * out_of(0);
  for (int slot = 1; slot < size; ++slot) {
    bounds[slot] = own_costs_[slot] + unit * (into(slot) + out_of(slot));
  }
  bounds[size] = own_costs_[size] + unit * into(size);
  for (int i = 1; i < width; ++i) {
    screen_->along(block[i - 1], block[i], i, size + 1, within_block_.data());
    for (int slot = 0; slot <= size; ++slot) {
      bounds[slot] += unit * weights[slot + i] * (within_block_[slot] - GapScreen::slack);
    }
  }
}

double ScreenedEvaluator::score_slot(SequenceView order, SequenceView block, int slot) {
  const int size = static_cast<int>(order.size());
  const int width = static_cast<int>(block.size());
  const double cost =
      own_costs_[slot] + path(order[std::max(slot - 1, 0)], block, slot, size + width);
  if (slot == size) return cost;
  return cost + arcs().cost(block.back(), order[slot], slot + width, size + width);
}

}  // namespace flowlab
