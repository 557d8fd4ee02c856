#pragma once

#include <cstdint>
#include <limits>
#include <memory>
#include <optional>
#include <vector>

#include <concepts>
#include "flowlab/kernels/evaluator.hpp"
#include "flowlab/model/orders.hpp"
#include "flowlab/search/random.hpp"
#include "flowlab/search/solve.hpp"

namespace flowlab {

class RunClock;

/// An algorithm's view of its run: the input, the budget and the best order so far.
///
/// A run must depend on nothing but the instance, the parameters, the seed and the answers given
/// here: not on threads, the instruction set or any other clock. So call Search from the main
/// thread only, outside parallel regions. Ask out_of_time() at least every millisecond once there
/// is a first solution; a question costs about 30 ns.
class Search {
 public:
  Search(const Instance& instance, const SolveOptions& options, const Budget& budget);
  ~Search();

  const Instance& instance() const { return *instance_; }
  int jobs() const { return instance_->jobs; }
  const Parameters& parameters() const { return options_->parameters; }
  const Budget& budget() const { return budget_; }
  /// The user's starting order, or that of the construction which the user named, or empty.
  const Sequence& start() const { return start_; }
  int threads() const { return options_->threads; }
  std::uint64_t seed() const { return options_->seed; }
  Random& random() { return random_; }

  /// The fast evaluator, built at first use.
  Evaluator& evaluator();
  /// One evaluator per thread, to be indexed by omp_get_thread_num().
  const std::vector<std::unique_ptr<Evaluator>>& thread_evaluators();
  /// The evaluator that scores every neighbour from scratch.
  Evaluator& unaccelerated_evaluator();
  /// Scores the order of one factory, as if its jobs were all. Not for a user's objective.
  Evaluator& factory_evaluator();

  /// The budget's CPU seconds, if it is one of time. Fit for sizing work: it is no clock reading.
  std::optional<double> time_limit() const { return time_limit_; }
  /// Whether the time or the evaluations are spent. Never true under an iteration budget or none,
  /// unless the run is told to stop.
  bool out_of_time();
  /// `while (search.next_iteration())` is the main loop. False once the budget is spent or the
  /// best order is proved optimal.
  bool next_iteration();
  std::uint64_t iterations() const { return result_.iterations; }
  /// The share of the budget that is spent, in steps of 0.01 under a time limit; 0 with no budget.
  double progress();
  /// Whether the run has used this much CPU. For phases of a time-limited run only; never true
  /// otherwise. Do not ask again after a yes.
  bool has_used(double seconds);
  /// Whether out_of_time() is sure to say yes. Any thread may ask, and a replay may get another
  /// answer: use it only to give up work that is then thrown away.
  bool is_overdue() const;

  /// Keeps a complete order if it improves on the best so far, and says whether it did.
  bool offer(SequenceView order, double objective);
  /// The same for the orders of all factories or machines. A template, so that {...} is an order.
  bool offer(const std::same_as<Orders> auto& orders, double objective) {
    return offer(with_breaks(orders), objective);
  }
  /// As it was offered: Orders have breaks between them.
  const Sequence& best() const { return result_.order; }
  /// Infinite before the first offer.
  double best_objective() const { return best_objective_; }
  /// Records the best objective so far as `initial`. Call it just before the main loop.
  void mark_initial() { result_.initial = best_objective_; }

  /// No order is below `bound`, which must allow for its own rounding. The highest is kept.
  void prove_bound(double bound);
  /// No order improves on the best one offered.
  void prove_optimal() { prove_bound(best_objective_); }
  /// Whether the bound has met the best order.
  bool proved() const { return !improves(bound_, best_objective_); }

  void count_nodes(std::uint64_t nodes) { result_.nodes += nodes; }
  /// For orders scored without one of the evaluators above.
  void count_evaluations(std::uint64_t evaluations) { result_.evaluations += evaluations; }
  /// The orders scored so far.
  std::uint64_t evaluations() const;

  /// A number of the algorithm's own, which becomes a result column. The last value counts. Throws
  /// InputError for a name that cannot be a column's.
  void record(const std::string& name, double value);

  /// For the runner, before a user's algorithm starts: from now on a wrong order or value throws
  /// InputError where it is given. The run is otherwise the same.
  void check_arguments();
  /// For the runner: stops the clock and checks the outcome against the reference evaluator.
  Solution finish();

 private:
  void throw_fault() const;
  void check_offer(SequenceView order, double objective);
  void record_improvement();

  const Instance* instance_;
  const SolveOptions* options_;
  Budget budget_;
  std::optional<double> time_limit_;
  std::unique_ptr<RunClock> clock_;
  Random random_;
  std::vector<std::unique_ptr<Evaluator>> evaluators_;
  std::unique_ptr<Evaluator> unaccelerated_;
  std::unique_ptr<Instance> factory_;
  std::unique_ptr<Evaluator> factory_evaluator_;
  Sequence start_;
  Solution result_;
  double best_objective_ = std::numeric_limits<double>::infinity();
  double bound_ = -std::numeric_limits<double>::infinity();
  bool checked_ = false;
  bool out_of_time_ = false;
  int percent_spent_ = 0;
  std::uint64_t improvements_ = 0;
  std::uint64_t trace_stride_ = 1;
  TracePoint last_improvement_;
};

}  // namespace flowlab
