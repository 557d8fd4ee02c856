#include "flowlab/solvers/blocking/line.hpp"

#include <algorithm>
#include <cmath>
#include <numeric>
#include <utility>

namespace flowlab::blocking {

std::vector<double> setups_by_pair(const Instance& instance) {
  std::vector<double> setups;
  const int ends = instance.jobs;
  for (Job previous = 0; previous <= ends && !instance.setups.empty(); ++previous) {
    for (Job next = 0; next <= ends; ++next) {
      for (int k = 0; k < instance.machines; ++k)
        setups.push_back(
            next == ends ? 0 : instance.setups(k, previous == ends ? next : previous, next));
    }
  }
  return setups;
}

Line::Line(const Instance& instance, std::span<const double> setups_by_pair)
    : instance_(&instance),
      jobs_(instance.jobs),
      machines_(instance.machines),
      learns_(!instance.problem.learning.is_none() || !instance.problem.setup_learning.is_none()),
      factors_(instance.problem.learning, learns_ ? jobs_ : 1, instance.machines),
      setup_factors_(instance.problem.setup_learning, jobs_ + 1, instance.machines),
      setups_(setups_by_pair),
      tolerance_(1e-11 * std::ranges::max(instance.processing)),
      order_(jobs_ + 2, jobs_),
      gaps_(jobs_ + 1),
      heads_((jobs_ + 1) * machines_),
      tails_(heads_.size()),
      advances_(jobs_),
      levels_(jobs_ + 1),
      marks_(jobs_ + 1),
      row_(machines_),
      times_(machines_),
      ready_(machines_) {}

inline const double* Line::times(Job job, int position) {
  const double* whole = &instance_->processing[job * machines_];
  if (!learns_) return whole;
  std::transform(whole, whole + machines_, factors_.row(position), times_.begin(),
                 std::multiplies());
  return times_.data();
}

inline const double* Line::with_setups(const double* row, Job previous, Job job, int position) {
  if (setups_.empty()) return row;
  const double* setups = &setups_[(previous * (jobs_ + 1) + job) * machines_];
  const double* factors = setup_factors_.row(position);
  for (std::size_t k = 0; k < machines_; ++k) ready_[k] = row[k] + setups[k] * factors[k];
  return ready_.data();
}

inline void Line::advance(const double* from, Job previous, Job job, int position) {
  from = with_setups(from, previous, job, position);
  const double* work = times(job, position);
  const std::size_t last = machines_ - 1;
  double time = from[0];
#pragma GCC unroll 4
  for (std::size_t k = 0; k < last; ++k) row_[k] = time = std::max(time + work[k], from[k + 1]);
  row_[last] = time + work[last];
  ++steps_;
}

inline double Line::join(const double* free, Job previous, int gap) {
  free = with_setups(free, previous, after(gap), gap);
  const double* rest = tail(after(gap));
  double longest = -HUGE_VAL;
  for (std::size_t k = 0; k < machines_; ++k) longest = std::max(longest, free[k] + rest[k]);
  return longest;
}

inline bool Line::is_shifted(const double* row, const double* old) const {
  const double shift = row[0] - old[0];
  for (std::size_t k = machines_ - 1; k > 0; --k) {
    if (std::abs(row[k] - old[k] - shift) > tolerance_) return false;
  }
  return true;
}

double Line::score(SequenceView order) {
  std::ranges::fill(row_, 0);
  for (int r = 0; r < jobs_; ++r) advance(row_.data(), r == 0 ? jobs_ : order[r - 1], order[r], r);
  return row_.back();
}

double Line::rise(const Splice& move) {
  int position = move.first;
  Job previous = before(position);
  const double* from = head(previous);
  // What `from` is measured from.
  double base = levels_[position];
  for (const Piece piece : move.pieces) {
    const bool keeps_times = !learns_ || position == piece.first;
    for (int gap = piece.first; gap < piece.end; ++gap) {
      const Job job = after(gap);
      advance(from, std::exchange(previous, job), job, position++);
      from = row_.data();
      if (!keeps_times || !is_shifted(from, head(job))) continue;
      base += from[0] - head(job)[0] + levels_[piece.end] - levels_[gap + 1];
      position += piece.end - gap - 1;
      from = head(previous = before(piece.end));
      break;
    }
  }
  return base + join(from, previous, position) - levels_[position];
}

void Line::load(SequenceView order) {
  std::ranges::copy(order, order_.begin() + 1);
  std::ranges::fill(marks_, Mark::cut);
  renew(0, jobs_);
}

void Line::apply(const Splice& move) {
  moved_.clear();
  marks_[move.first] = Mark::cut;
  for (const Piece piece : move.pieces) {
    const int first = move.first + static_cast<int>(moved_.size());
    const int length = piece.end - piece.first;
    moved_.insert(moved_.end(), &order_[piece.first + 1], &order_[piece.end + 1]);
    if (learns_ && first != piece.first) std::fill_n(&marks_[first], length, Mark::cut);
    marks_[first + length] = Mark::cut;
  }
  std::ranges::copy(moved_, &order_[move.first + 1]);
  renew(move.first, move.first + static_cast<int>(moved_.size()));
}

bool Line::renew_head(int position) {
  const Job job = after(position);
  advance(head(before(position)), before(position), job, position);
  if (is_shifted(row_.data(), head(job))) {
    advances_[job] = row_[0] - head(job)[0];
    return false;
  }
  const double mean =
      std::accumulate(row_.begin(), row_.end(), 0.0) / static_cast<double>(machines_);
  for (std::size_t k = 0; k < machines_; ++k) heads_[job * machines_ + k] = row_[k] - mean;
  advances_[job] = mean;
  return true;
}

bool Line::renew_tail(int position) {
  const Job job = after(position);
  const Job next = after(position + 1);
  const double* rest = with_setups(tail(next), job, next, position + 1);
  const double* work = times(job, position);
  double time = rest[machines_ - 1];
#pragma GCC unroll 4
  for (std::size_t k = machines_ - 1; k > 0; --k)
    row_[k] = time = std::max(time + work[k], rest[k - 1]);
  row_[0] = time + work[0];
  ++steps_;
  if (is_shifted(row_.data(), tail(job))) return false;
  std::ranges::copy(row_, &tails_[job * machines_]);
  return true;
}

/// All cuts lie from gap `first` to gap `last`.
void Line::renew(int first, int last) {
  const auto mark = [&](int gap) { marks_[gap] = std::max(marks_[gap], Mark::changed); };
  bool differs = false;
  for (int position = first; position < jobs_; ++position) {
    differs = (differs || marks_[position] == Mark::cut) && renew_head(position);
    if (differs) mark(position + 1);
    gaps_[after(position)] = position + 1;
    levels_[position + 1] = levels_[position] + advances_[after(position)];
  }
  differs = false;
  for (int position = last - 1; position >= 0; --position) {
    differs = (differs || marks_[position + 1] == Mark::cut) && renew_tail(position);
    if (differs) mark(position);
  }
  changed_.clear();
  for (int gap = 0; gap <= jobs_; ++gap) {
    if (marks_[gap] == Mark::none) continue;
    marks_[gap] = Mark::none;
    changed_.push_back(gap);
    const double longest = join(head(before(gap)), before(gap), gap);
    for (std::size_t k = 0; k < machines_; ++k) tails_[after(gap) * machines_ + k] -= longest;
  }
}

}  // namespace flowlab::blocking
