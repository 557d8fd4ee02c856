#include "flowlab/solvers/permutation/search/greedy_walks.hpp"

#include <omp.h>

#include <algorithm>
#include <bit>

#include "flowlab/kernels/permutation/block_scan.hpp"
#include "flowlab/solvers/permutation/tuning.hpp"

namespace flowlab::permutation {
namespace {

bool minimises_flowtime(const Instance& instance) {
  return instance.problem.objective == Objective::flowtime;
}

double estimate_scan(const Instance& instance) {
  const auto bytes = with_time_type(instance, [](auto time) { return sizeof(time); });
  const bool whole = bytes < sizeof(double);
  const double machine = 0.3 * static_cast<double>(bytes);
  const double slot = 4 + instance.machines * instance.problem.sublots * machine;
  const double follow_up =
      minimises_flowtime(instance) ? (whole ? 6 : 2) + instance.jobs / 25.0 : 1;
  // Large tables of setups miss the cache.
  const double setups = instance.setups.empty() ? 1 : instance.setups.size() < 1'000'000 ? 1.3 : 3;
  return 40 + instance.jobs * slot * follow_up * setups;
}

}  // namespace

GreedyWalks::GreedyWalks(Search& search, double budget)
    : search_(&search),
      acceptance_(
          search.instance(),
          tuning::temperature * (minimises_flowtime(search.instance()) ? search.jobs() / 2.0 : 1)),
      by_blocks_(scans_blocks(search.instance())),
      scan_nanoseconds_(estimate_scan(search.instance())) {
  const std::uint64_t seed = search.random().next_seed();
  // Where one scan fills a whole step, a second walk would only make the steps longer.
  const double affordable = budget / (tuning::passes_per_walk * search.jobs() * scan_nanoseconds_);
  const auto several = static_cast<unsigned>(std::clamp(affordable, 2.0, tuning::most_walks));
  const unsigned count = scan_nanoseconds_ < tuning::iteration ? std::bit_floor(several) : 1;
  for (unsigned stream = 0; stream < count; ++stream) walks_.push_back({Random(seed, stream)});
  search.thread_evaluators();
}

void GreedyWalks::adopt(const Candidate& start) {
  if (improves(start.objective, search_->best_objective())) {
    for (Walk& walk : walks_) restart(walk, start);
  } else if (walks_.size() > 1) {
    restart(walks_[1 + adopted_++ % (walks_.size() - 1)], start);
  }
}

double GreedyWalks::run(double nanoseconds) {
  const auto& evaluators = search_->thread_evaluators();
  const double each = nanoseconds / static_cast<double>(walks_.size());
  for (Walk& walk : walks_) {
    if (walk.current.order.empty()) restart(walk, {search_->best(), search_->best_objective()});
  }
  const bool threaded = search_->threads() > 1 && nanoseconds > tuning::least_threaded_walk;
#pragma omp parallel for num_threads(search_->threads()) if (threaded)
  for (Walk& walk : walks_) {
    for (walk.spent = 0; walk.spent < each;) step(walk, *evaluators[omp_get_thread_num()]);
  }
  double spent = 0;
  for (const Walk& walk : walks_) {
    search_->offer(walk.best.order, walk.best.objective);
    spent += walk.spent;
  }
  return spent;
}

void GreedyWalks::restart(Walk& walk, const Candidate& start) const {
  walk.current = walk.best = walk.trial = start;
  walk.removed.clear();
  begin_descent(walk);
}

void GreedyWalks::begin_descent(Walk& walk) const {
  walk.queue = walk.trial.order;
  if (by_blocks_) {
    std::ranges::sort(walk.queue);
    walk.next = walk.random.below(static_cast<int>(walk.queue.size()));
  } else {
    walk.random.shuffle(walk.queue);
    walk.next = 0;
  }
  walk.untried = walk.queue.size();
}

void GreedyWalks::step(Walk& walk, Evaluator& evaluator) const {
  if (walk.untried > 0) {
    descend(walk, evaluator);
  } else if (!walk.removed.empty()) {
    insert_best(evaluator, walk.trial, walk.removed.back());
    walk.removed.pop_back();
    if (walk.removed.empty()) begin_descent(walk);
    walk.spent += scan_nanoseconds_;
  } else {
    begin_trial(walk, evaluator);
  }
  if (walk.removed.empty() && improves(walk.trial.objective, walk.best.objective)) {
    walk.best = walk.trial;
  }
}

void GreedyWalks::begin_trial(Walk& walk, Evaluator& evaluator) const {
  if (acceptance_.accepts(walk.trial.objective, walk.current.objective, walk.random)) {
    walk.current = walk.trial;
  }
  walk.trial = walk.current;
  const bool wide =
      (by_blocks_ || evaluator.reinsertion_batch() > 1) && walk.trial.order.size() > 3;
  const int count = wide ? tuning::removed_with_wide_kernel
                         : walk.random.between(tuning::fewest_removed, tuning::most_removed);
  walk.removed = remove_random(walk.trial, count, walk.random);
  if (!wide) return;
  walk.trial.objective = evaluator.objective(walk.trial.order);
  begin_descent(walk);
}

SequenceView GreedyWalks::next_batch(const Walk& walk, const Evaluator& evaluator) const {
  const auto rest = SequenceView(walk.queue).subspan(walk.next);
  std::size_t count = evaluator.reinsertion_batch();
  if (by_blocks_) {
    count = std::ranges::lower_bound(rest, (rest[0] / block_jobs + 1) * block_jobs) - rest.begin();
  }
  return rest.first(std::min({count, walk.untried, rest.size()}));
}

void GreedyWalks::descend(Walk& walk, Evaluator& evaluator) const {
  const SequenceView batch = next_batch(walk, evaluator);
  const std::size_t count = batch.size();
  Sequence& order = walk.trial.order;
  const auto found = evaluator.first_improving_reinsertion(order, walk.trial.objective, batch);
  const std::size_t tried = found ? found->candidate + 1 : count;
  walk.spent += scan_nanoseconds_ * (count > 2 ? 2 + static_cast<double>(tried) / 5 : 1);
  walk.next = (walk.next + tried) % walk.queue.size();
  walk.untried -= tried;
  if (!found) return;
  const Job job = batch[found->candidate];
  order.erase(std::ranges::find(order, job));
  order.insert(order.begin() + found->move.position, job);
  walk.trial.objective = found->move.objective;
  walk.untried = order.size() - 1;
}

}  // namespace flowlab::permutation
