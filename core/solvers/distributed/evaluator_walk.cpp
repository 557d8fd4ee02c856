#include "flowlab/algorithms/moves/factories.hpp"
#include "flowlab/model/job_cost.hpp"
#include "flowlab/solvers/distributed/methods.hpp"

namespace flowlab::distributed {
namespace {

using namespace parallel;

class EvaluatorWalker : public Walker {
 public:
  EvaluatorWalker(const Instance& instance, const Evaluator& factory, Sharing start)
      : state{std::move(start)},
        factory_(factory.clone()),
        kind_(instance.problem.objective),
        move_work_(evaluator_move_work(instance)) {
    if (is_maximum(kind_) && mean_time(instance) > 0)
      spread_weight_ = tuning::evaluator_spread_weight / mean_time(instance);
  }

  struct {
    Sharing sharing;
    Thermostat thermostat;
  } state;

  double walk(double cooled, double work) {
    const std::vector<double>& costs = state.sharing.costs;
    const std::uint64_t before = factory_->evaluations();
    state.thermostat.aim_at(
        is_maximum(kind_) ? tuning::factory_uphill_of_maximum : tuning::factory_uphill_of_sum,
        cooled);
    mean_ = std::accumulate(costs.begin(), costs.end(), 0.0) / static_cast<double>(costs.size());
    for (; work > 0; work -= move_work_) {
      if (!move()) continue;
      const double objective = state.sharing.objective(kind_);
      if (!improves(objective, best_objective)) continue;
      best_objective = objective;
      best_ = state.sharing.orders;
    }
    evaluations += factory_->evaluations() - before;
    return mean_;
  }

  Sequence solution() const { return with_breaks(best_); }

 private:
  double price(double cost) const {
    return cost + spread_weight_ * (cost - mean_) * (cost - mean_);
  }

  double cost_of(SequenceView order) { return order.empty() ? 0 : factory_->objective(order); }

  /// Returns the order's cost then. Ties are drawn, or flat objectives would never move.
  double insert_best(Sequence& order, Job job, int skipped = -1) {
    const auto costs = factory_->insertions(order, job);
    const int slots = static_cast<int>(costs.size());
    int best = -1;
    for (int i = 0, slot = random.below(slots); i < slots;
         ++i, slot = slot + 1 < slots ? slot + 1 : 0) {
      if (slot != skipped && (best < 0 || improves(costs[slot], costs[best]))) best = slot;
    }
    order.insert(order.begin() + best, job);
    return costs[best];
  }

  bool move() {
    const Orders& orders = state.sharing.orders;
    const int factories = static_cast<int>(orders.size());
    const int own = random.below(factories);
    if (orders[own].empty()) return false;
    const int position = random.below(static_cast<int>(orders[own].size()));
    here_ = orders[own];
    if (random.chance(tuning::reinsertion_share)) return reinsert(own, position);
    const int other = (own + 1 + random.below(factories - 1)) % factories;
    there_ = orders[other];
    const auto [cost_here, cost_there] = exchange(position);
    std::vector<double>& costs = state.sharing.costs;
    if (!state.thermostat.accepts(price(cost_here) + price(cost_there),
                                  price(costs[own]) + price(costs[other]), random)) {
      return false;
    }
    adopt(own, here_, cost_here);
    adopt(other, there_, cost_there);
    return true;
  }

  bool reinsert(int own, int position) {
    if (here_.size() == 1) return false;
    const double cost = insert_best(here_, take(here_, position), position);
    if (!state.thermostat.accepts(price(cost), price(state.sharing.costs[own]), random))
      return false;
    adopt(own, here_, cost);
    return true;
  }

  /// The two orders exchange their ends, or the job goes into its best slot of the other, perhaps
  /// for one of its jobs. Returns their costs.
  std::pair<double, double> exchange(int position) {
    const int size = static_cast<int>(there_.size());
    const int near = position + random.between(-1, 1);
    const double kind = random.unit();
    if (kind < tuning::ends_share) {
      exchange_ends(here_, position + 1, there_, std::clamp(near + 1, 0, size));
      return {cost_of(here_), cost_of(there_)};
    }
    const Job job = take(here_, position);
    if (kind > 1 - tuning::transfer_share || size == 0)
      return {cost_of(here_), insert_best(there_, job)};
    const int partner = random.chance(is_maximum(kind_) ? 0.5 : tuning::near_share_of_sum)
                            ? std::clamp(near, 0, size - 1)
                            : random.below(size);
    return {insert_best(here_, take(there_, partner)), insert_best(there_, job)};
  }

  static Job take(Sequence& order, int position) {
    const Job job = order[position];
    order.erase(order.begin() + position);
    return job;
  }

  void adopt(int factory, Sequence& order, double cost) {
    state.sharing.orders[factory].swap(order);
    state.sharing.costs[factory] = cost;
  }

  std::unique_ptr<Evaluator> factory_;
  Objective kind_;
  double move_work_;
  double spread_weight_ = 0;
  double mean_ = 0;
  Sequence here_;
  Sequence there_;
  Orders best_;
};

}  // namespace

double evaluator_move_work(const Instance& instance) {
  const Problem& problem = instance.problem;
  const double jobs = 1.0 * instance.jobs / problem.factories;
  const bool is_plain = problem.learning.is_none() && problem.setup_learning.is_none();
  const bool has_tails = problem.objective == Objective::makespan && is_plain;
  const double slowness = !problem.learning.is_positional() ? 100 : is_plain ? 1 : 4;
  return 300 +
         slowness * jobs * instance.machines * problem.sublots * (has_tails ? 3 : 5 + jobs / 8);
}

void walk_by_evaluator(Search& search, Stretch stretch) {
  const Instance& instance = search.instance();
  Evaluator& factory = search.factory_evaluator();
  const Sharing start = Sharing::of(orders_of(instance, search.best()), factory);
  std::vector<EvaluatorWalker> walkers;
  walkers.reserve(stretch.walkers);
  while (std::ssize(walkers) < stretch.walkers) walkers.emplace_back(instance, factory, start);
  anneal(search, walkers, stretch);
}

}  // namespace flowlab::distributed
