#include "flowlab/solvers/pace.hpp"

#include <algorithm>

namespace flowlab {
namespace {

constexpr double work_between_looks = 2e4;
/// Threads spin after each piece of work, on the run's budget, so smaller pieces would not pay.
constexpr double least_threaded_work = 3e4;

}  // namespace

Pace::Pace(Search& search, Scale scale)
    : search_(&search), scale_(scale), first_share_(search.progress()) {
  const bool counted = search.budget().kind == Budget::Kind::iterations;
  const double nominal = counted ? budget() : scale.second * search.time_limit().value_or(HUGE_VAL);
  tracks_ = nominal < scale.long_run ? 1 : 2;
}

bool Pace::running() {
  if (search_ == nullptr) {
    stopped_ = stopped_ || spent_ >= granted_ || (watched_ != nullptr && watched_->is_overdue());
  } else {
    if (spent_ >= next_turn_) take_turn();
    for (; !stopped_ && spent_ >= granted_; granted_ += scale_.iteration) {
      stopped_ = !search_->next_iteration();
    }
    stopped_ = stopped_ || search_->proved() || search_->out_of_time();
  }
  next_look_ = stopped_ ? 0 : std::min(granted_, spent_ + work_between_looks);
  return !stopped_;
}

void Pace::catch_up() {
  spent_ = granted_ = scale_.iteration * static_cast<double>(search_->iterations());
  running();
}

/// Threads share longer turns better.
double Pace::turn() const { return tracks_ == 1 ? 1e6 : 3e7; }

void Pace::interleave(double share, std::function<void(double work)> task) {
  task_ = std::move(task);
  task_share_ = share;
  next_turn_ = share > 0 ? spent_ + turn() : HUGE_VAL;
}

void Pace::take_turn() {
  const double odds = task_share_ / (1 - task_share_);
  const double others = spent_ - next_turn_ + turn();
  const double due = spent_ + odds * others;
  next_turn_ = HUGE_VAL;
  task_(odds * others);
  // A turn that ran over puts off the next.
  next_turn_ = spent_ + turn() + std::max(0.0, spent_ - due) / odds;
}

double Pace::budget() {
  const Budget& given = search_->budget();
  if (given.kind == Budget::Kind::iterations) return given.amount * scale_.iteration;
  constexpr double trust_in_nominal = 0.1;
  const double nominal = scale_.second * search_->time_limit().value_or(HUGE_VAL);
  return (spent_ + trust_in_nominal * nominal) /
         (search_->progress() - first_share_ + trust_in_nominal);
}

double Pace::left() {
  if (!search_->time_limit()) return std::max(0.0, budget() - spent_);
  const double whole = budget();
  return whole * std::max(0.0, 0.99 - search_->progress());
}

// All or one: OpenMP ends the threads that a smaller team leaves out, and their clocks with them.
int Pace::threads_for(double work, int parts) const {
  if (search_ == nullptr || work < least_threaded_work) return 1;
  return search_->threads() < 2 * parts ? search_->threads() : 1;
}

void Pace::side_by_side(int tasks, const std::function<void(int, Pace&)>& run,
                        const std::function<void()>& collect) {
  if (!running()) return;
  if (tasks == 1) {
    run(0, *this);
    return collect();
  }
  const double allowance = search_->time_limit() ? HUGE_VAL : left() / tasks;
  std::vector<double> work(tasks);
#pragma omp parallel for schedule(dynamic) num_threads(search_->threads())
  for (int task = 0; task < tasks; ++task) {
    Pace own(allowance);
    own.watched_ = search_;
    run(task, own);
    work[task] = own.spent();
  }
  if (!search_->out_of_time()) {
    collect();
    for (const double part : work) spent_ += part;
  }
  running();
}

}  // namespace flowlab
