#include "flowlab/solvers/no_wait/window/pace.hpp"

#include <algorithm>
#include <limits>

namespace flowlab::no_wait {
namespace {

constexpr double work_per_iteration = 500'000;

}  // namespace

bool Pace::spend(double work) {
  spent_ += work;
  if (search_ == nullptr) return spent_ < granted_;
  while (!stopped_ && spent_ >= granted_) {
    stopped_ = !search_->next_iteration();
    granted_ += work_per_iteration;
  }
  stopped_ = stopped_ || search_->proved() || search_->out_of_time();
  return !stopped_;
}

// Threads spin after each piece of work, on the run's budget, so small pieces would not pay.
// All or one: OpenMP ends the threads that a smaller team leaves out, and their clocks with them.
int Pace::threads_for(double work) const {
  return search_ == nullptr || work < 1.5e6 ? 1 : search_->threads();
}

double Pace::left() {
  const Budget& budget = search_->budget();
  if (budget.kind == Budget::Kind::iterations) {
    return std::max(0.0, budget.amount * work_per_iteration - spent_);
  }
  const auto seconds = search_->time_limit();
  if (!seconds) return std::numeric_limits<double>::infinity();
  // The nominal speed gives way to the one seen on this machine.
  constexpr double nominal_speed = 0.55e9;
  constexpr double trust_in_nominal = 0.1;
  const double share = search_->progress();
  const double whole = (spent_ + trust_in_nominal * *seconds * nominal_speed) /
                       (share - first_share_ + trust_in_nominal);
  return whole * std::max(0.0, 0.99 - share);
}

}  // namespace flowlab::no_wait
