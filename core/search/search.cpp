#include "flowlab/search/search.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>
#include <stdexcept>

#include "flowlab/model/input_error.hpp"
#include "flowlab/model/job_cost.hpp"
#include "flowlab/search/run_clock.hpp"

namespace flowlab {

Search::Search(const Instance& instance, const SolveOptions& options, const Budget& budget)
    : instance_(&instance),
      options_(&options),
      budget_(budget),
      time_limit_(budget.cpu_seconds(instance.jobs, instance.machines)),
      clock_(std::make_unique<RunClock>(options.threads, options.replay)),
      random_(options.seed),
      start_(options.start) {
  if (options.construction.build) start_ = options.construction.build(*this);
}

Search::~Search() = default;

void Search::check_arguments() {
  checked_ = true;
  for (const auto& evaluator : evaluators_) evaluator->checked_jobs_ = jobs();
}

Evaluator& Search::evaluator() {
  if (evaluators_.empty()) {
    evaluators_.push_back(make_evaluator(*instance_));
    if (checked_) evaluators_.front()->checked_jobs_ = jobs();
  }
  return *evaluators_.front();
}

const std::vector<std::unique_ptr<Evaluator>>& Search::thread_evaluators() {
  const Evaluator& first = evaluator();
  if (std::ssize(evaluators_) == threads()) return evaluators_;
  evaluators_.resize(threads());
  // Each thread allocates its own, or their small buffers would share cache lines.
#pragma omp parallel for schedule(static, 1) num_threads(threads())
  for (int thread = 0; thread < threads(); ++thread) {
    if (thread == 0) continue;
#pragma omp critical
    evaluators_[thread] = first.clone();
    evaluators_[thread]->checked_jobs_ = first.checked_jobs_;
  }
  return evaluators_;
}

Evaluator& Search::unaccelerated_evaluator() {
  if (!unaccelerated_) unaccelerated_ = make_unaccelerated_evaluator(*instance_);
  if (checked_) unaccelerated_->checked_jobs_ = jobs();
  return *unaccelerated_;
}

Evaluator& Search::factory_evaluator() {
  if (!instance_->parallel.empty()) throw InputError("a hybrid shop has no factories");
  if (!factory_evaluator_) {
    const Objective objective = instance_->problem.objective;
    if (objective == Objective::custom || objective == Objective::due_date_cost)
      throw InputError("this objective cannot score one factory alone");
    factory_ = std::make_unique<Instance>(one_factory(*instance_));
    factory_evaluator_ = make_evaluator(*factory_);
  }
  if (checked_) factory_evaluator_->checked_jobs_ = jobs();
  return *factory_evaluator_;
}

bool Search::out_of_time() {
  if (time_limit_ && !out_of_time_) out_of_time_ = clock_->reached(*time_limit_);
  if (budget_.kind == Budget::Kind::evaluations && progress() >= 1) out_of_time_ = true;
  if (options_->stop != nullptr && options_->stop->load()) out_of_time_ = true;
  return out_of_time_;
}

bool Search::next_iteration() {
  const bool counted_out = budget_.kind == Budget::Kind::iterations &&
                           static_cast<double>(result_.iterations) >= budget_.amount;
  if (counted_out || proved() || out_of_time()) return false;
  ++result_.iterations;
  return true;
}

double Search::progress() {
  if (budget_.kind == Budget::Kind::iterations) {
    return static_cast<double>(result_.iterations) / std::max(1.0, budget_.amount);
  }
  if (budget_.kind == Budget::Kind::evaluations) {
    // An iteration counts as one at least, so that a loop which scores nothing ends too.
    const auto spent = static_cast<double>(std::max(evaluations(), result_.iterations));
    return spent >= budget_.amount ? 1 : spent / budget_.amount;
  }
  if (!time_limit_) return 0;
  while (percent_spent_ < 100 && clock_->reached(*time_limit_ * (percent_spent_ + 1) / 100)) {
    ++percent_spent_;
  }
  return percent_spent_ / 100.0;
}

bool Search::has_used(double seconds) { return time_limit_ && clock_->reached(seconds); }

bool Search::is_overdue() const {
  if (options_->stop != nullptr && options_->stop->load()) return true;
  return time_limit_ && clock_->is_past(*time_limit_);
}

bool Search::offer(SequenceView order, double objective) {
  throw_fault();
  if (checked_) check_offer(order, objective);
  if (!improves(objective, best_objective_)) return false;
  if (order.data() != result_.order.data()) result_.order.assign(order.begin(), order.end());
  best_objective_ = objective;
  // No job is late.
  if (objective <= 0 && uses_due_dates(instance_->problem.objective)) bound_ = 0;
  if (options_->trace_points > 0) record_improvement();
  if (options_->on_progress) options_->on_progress(best_objective_, bound_);
  return true;
}

void Search::throw_fault() const {
  if (!evaluators_.empty()) evaluators_.front()->throw_fault();
  if (unaccelerated_) unaccelerated_->throw_fault();
}

void Search::check_offer(SequenceView order, double objective) {
  const bool is_split = order_count(*instance_) > 1 && has_breaks(order);
  if (!is_split && std::ssize(order) != jobs()) {
    throw InputError(fmt::format("offer takes all {} jobs, not {}", jobs(), order.size()));
  }
  if (std::isnan(objective)) throw InputError("offer was given NaN as the order's objective");
  if (!improves(objective, best_objective_)) return;
  if (is_split) {
    require_solution(*instance_, order);
  } else {
    evaluator().check(order);
    if (!is_permutation(order, jobs())) throw InputError("offer was given a job twice");
  }
  // Now, or the trace and `initial` would keep a wrong value that a later offer beats.
  const double worth = is_split ? evaluate(*instance_, order).objective : evaluator().score(order);
  const double error = std::abs(objective - worth) - 1e-9 * std::abs(worth);
  if (error > 0 && error > cancellation(*instance_, evaluate(*instance_, order).flowtime)) {
    throw InputError(
        fmt::format("offer was given the objective {} for an order worth {}", objective, worth));
  }
}

void Search::prove_bound(double bound) {
  if (!(bound > bound_)) return;
  bound_ = bound;
  if (options_->on_progress) options_->on_progress(best_objective_, bound_);
}

std::uint64_t Search::evaluations() const {
  std::uint64_t count = result_.evaluations + (unaccelerated_ ? unaccelerated_->evaluations() : 0);
  if (factory_evaluator_) count += factory_evaluator_->evaluations();
  for (const auto& evaluator : evaluators_) count += evaluator->evaluations();
  return count;
}

void Search::record(const std::string& name, double value) {
  if (!result_.recorded.insert_or_assign(name, value).second) return;
  try {
    check_recorded(result_.recorded);
  } catch (const InputError&) {
    result_.recorded.erase(name);
    throw;
  }
}

void Search::record_improvement() {
  last_improvement_ = {clock_->cpu_seconds(), result_.iterations, best_objective_};
  if (improvements_++ % trace_stride_ != 0) return;
  auto& trace = result_.trace;
  trace.push_back(last_improvement_);
  // One place stays free for the last improvement.
  if (std::ssize(trace) < std::max(2, options_->trace_points)) return;
  for (std::size_t kept = 0; 2 * kept < trace.size(); ++kept) trace[kept] = trace[2 * kept];
  trace.resize((trace.size() + 1) / 2);
  trace_stride_ *= 2;
}

Solution Search::finish() {
  throw_fault();
  result_.cpu_seconds = clock_->cpu_seconds();
  result_.wall_seconds = clock_->wall_seconds();
  result_.clock_log = clock_->log();
  result_.evaluations = evaluations();
  if (!result_.trace.empty() && result_.trace.back().objective != best_objective_) {
    result_.trace.push_back(last_improvement_);
  }

  try {
    require_solution(*instance_, result_.order);
  } catch (const InputError& fault) {
    throw std::logic_error(
        fmt::format("the algorithm's order does not hold each job once: {}", fault.what()));
  }
  result_.score = evaluate(*instance_, result_.order);
  const double objective = result_.score.objective;
  const double rounding =
      1e-9 * std::abs(objective) + cancellation(*instance_, result_.score.flowtime);
  const bool agrees = std::abs(best_objective_ - objective) <= rounding;
  if (!agrees && instance_->problem.objective == Objective::custom) {
    throw InputError(fmt::format(
        "the objective gave {} and then {} for one order: it must depend on its arguments alone",
        best_objective_, objective));
  }
  if (!agrees || bound_ > objective + rounding) {
    throw std::logic_error(
        fmt::format("the algorithm claims {} and the bound {}, but its order is worth {}",
                    best_objective_, bound_, objective));
  }
  // Otherwise a run that never improved would show an IMP of rounding noise.
  if (result_.initial == best_objective_) result_.initial = objective;
  result_.optimal = proved();
  if (result_.optimal) {
    result_.lower_bound = objective;
  } else if (std::isfinite(bound_)) {
    result_.lower_bound = std::min(bound_, objective);
  }
  return std::move(result_);
}

}  // namespace flowlab
