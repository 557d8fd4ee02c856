#include "flowlab/solvers/front/walker.hpp"

#include <algorithm>
#include <array>
#include <cmath>
#include <utility>

namespace flowlab::front {

Walker::Walker(const Habits& habits, double scan, std::uint64_t seed, int jobs,
               const Candidate& start)
    : habits_(habits), scan_(scan), random_(seed), best_(start), queued_(jobs) {
  start_from(start);
}

void Walker::start_from(const Candidate& start) {
  trial_ = start;
  current_ = {{}, INFINITY};
  has_moved_ = false;
  turns_ = 0;
  removed_.clear();
  lengths_.clear();
  is_settling_ = false;
  queue_ = start.order;
  random_.shuffle(queue_);
  next_ = 0;
  std::ranges::fill(queued_, 0);
  for (const Job job : queue_) queued_[job] = 1;
}

double Walker::walk(Evaluator& evaluator, double temperature, double work) {
  double spent = 0;
  while (spent < work) {
    if (!lengths_.empty() && !is_settling_) {
      spent += insert_block(evaluator);
    } else if (next_ < queue_.size()) {
      spent += descend(evaluator);
    } else {
      judge_trial(temperature);
      random_.chance(habits_.swap_chance) ? swap_two(evaluator) : remove_blocks();
      if (habits_.settles && !lengths_.empty()) begin_settling(evaluator);
    }
    if (lengths_.empty() && improves(trial_.objective, best_.objective)) best_ = trial_;
  }
  return spent;
}

void Walker::meet(Walker& other) {
  if (other.has_moved_ && (!has_moved_ || other.current_.objective < current_.objective)) {
    current_ = other.current_;
  } else if (has_moved_) {
    other.current_ = current_;
  }
  has_moved_ = other.has_moved_ = false;
}

void Walker::judge_trial(double temperature) {
  const double allowed = -temperature * std::log(1 - random_.unit());
  if (trial_.objective <= current_.objective + allowed && trial_.order != current_.order) {
    current_ = trial_;
    has_moved_ = true;
  }
  trial_ = current_;
  ++turns_;
}

/// Insertions seldom change which job is given up on and sent to the end.
void Walker::swap_two(Evaluator& evaluator) {
  const int first = random_.below(static_cast<int>(trial_.order.size()));
  const int second = random_.below(static_cast<int>(trial_.order.size()));
  std::swap(trial_.order[first], trial_.order[second]);
  trial_.objective = evaluator.objective(trial_.order);
  for (const int position : {first, first + 1, second, second + 1}) queue_near(position);
  random_.shuffle(queue_);
}

void Walker::remove_blocks() {
  const Sequence& order = trial_.order;
  const int jobs = static_cast<int>(order.size());
  int span = std::min(jobs, tuning::removal_span);
  // The ends of the order get as many turns as the middle.
  const int first = std::clamp(random_.between(-span / 2, jobs - span / 2), 0, jobs - span);
  const int longest = random_.chance(habits_.block_chance) ? tuning::longest_block : 1;
  for (int count = random_.between(habits_.removed.fewest, habits_.removed.most);
       count > 0 && span > 0; --count) {
    const int length = lengths_.emplace_back(random_.between(1, std::min(span, longest)));
    span -= length;
    const int position = first + random_.between(0, span);
    removed_.insert(removed_.end(), order.begin() + position, order.begin() + position + length);
    take_out(position, length);
  }
  if (jobs < std::ssize(habits_.total_times) && random_.chance(tuning::exchange_chance))
    exchange_one();
}

void Walker::exchange_one() {
  std::array<Job, tuning::applicants> applicants{};
  for (Job& job : applicants) {
    do {
      job = random_.below(static_cast<int>(queued_.size()));
    } while (std::ranges::count(current_.order, job) > 0);
  }
  const Job newcomer =
      std::ranges::min(applicants, {}, [&](Job job) { return habits_.total_times[job]; });
  const Job leaver = std::exchange(removed_.back(), newcomer);
  std::erase(queue_, leaver);
  queued_[leaver] = 0;
}

void Walker::begin_settling(Evaluator& evaluator) {
  for (const Job job : removed_) queued_[job] = 0;
  std::erase_if(queue_, [&](Job job) { return queued_[job] == 0; });
  random_.shuffle(queue_);
  is_settling_ = !queue_.empty();
  if (is_settling_) trial_.objective = evaluator.objective(trial_.order);
}

double Walker::insert_block(Evaluator& evaluator) {
  const int length = lengths_.back();
  const SequenceView block = SequenceView(removed_).last(length);
  put_in(block, evaluator.best_insertion(trial_.order, block));
  removed_.resize(removed_.size() - length);
  lengths_.pop_back();
  if (lengths_.empty()) random_.shuffle(queue_);
  return scan_ * length;
}

double Walker::descend(Evaluator& evaluator) {
  const std::size_t count = std::min(queue_.size() - next_, evaluator.reinsertion_batch());
  const auto batch = SequenceView(queue_).subspan(next_, count);
  const auto found = evaluator.first_improving_reinsertion(trial_.order, trial_.objective, batch);
  const auto tried = batch.first(found ? found->candidate + 1 : count);
  next_ += tried.size();
  for (const Job job : tried) queued_[job] = 0;
  if (found) {
    const Job job = tried.back();
    take_out(static_cast<int>(std::ranges::find(trial_.order, job) - trial_.order.begin()), 1);
    put_in({&job, 1}, found->move);
  }
  if (next_ == queue_.size()) {
    queue_.clear();
    next_ = 0;
    is_settling_ = false;
  }
  return scan_ * static_cast<double>(count);
}

void Walker::take_out(int position, int length) {
  trial_.order.erase(trial_.order.begin() + position, trial_.order.begin() + position + length);
  queue_near(position);
}

void Walker::put_in(SequenceView block, Move move) {
  queue_near(move.position);
  trial_.order.insert(trial_.order.begin() + move.position, block.begin(), block.end());
  trial_.objective = move.objective;
}

void Walker::queue_near(int gap) {
  const int radius = habits_.retry_radius;
  const int end = std::min<int>(gap + radius, trial_.order.size());
  for (int position = std::max(0, gap - radius); position < end; ++position) {
    const Job job = trial_.order[position];
    if (std::exchange(queued_[job], 1) == 0) queue_.push_back(job);
  }
}

}  // namespace flowlab::front
