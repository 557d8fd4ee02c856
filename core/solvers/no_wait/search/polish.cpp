#include "flowlab/solvers/no_wait/search/polish.hpp"

#include <algorithm>

#include "flowlab/solvers/no_wait/tuning.hpp"

namespace flowlab::no_wait {
namespace {

constexpr Job unsettled = -2;

Job job_before(SequenceView order, int position) {
  return position == 0 ? -1 : order[position - 1];
}

double insertion_scan_work(const Instance& instance) {
  const Problem& problem = instance.problem;
  const bool plain = problem.sublots == 1 && problem.learning.machines() == 0;
  const double per_slot = problem.objective == Objective::due_date_cost ? 100
                          : plain ? 8 + 0.3 * instance.machines
                                  : 5.0 * instance.machines * problem.sublots;
  return 200 + per_slot * instance.jobs;
}

}  // namespace

Polisher::Polisher(Pace& pace)
    : pace_(&pace),
      evaluator_(&pace.search().evaluator()),
      scan_work_(insertion_scan_work(pace.search().instance())) {}

bool Polisher::move_block(Candidate& candidate, int first, int width) {
  Sequence& order = candidate.order;
  if (first < 0 || first + width > std::ssize(order) || width == std::ssize(order)) return false;
  if (!pace_->spend(scan_work_ * (0.9 + 0.1 * width))) return false;
  const auto block = SequenceView(order).subspan(first, width);
  rest_.assign(order.begin(), order.begin() + first);
  rest_.insert(rest_.end(), order.begin() + first + width, order.end());
  const Move move = evaluator_->best_insertion(rest_, block);
  if (!improves(move.objective, candidate.objective)) return false;
  rest_.insert(rest_.begin() + move.position, block.begin(), block.end());
  order.swap(rest_);
  candidate.objective = move.objective;
  return true;
}

bool Polisher::improve_around(Candidate& candidate, int position, int widest) {
  for (int width = 1; width <= widest; ++width) {
    if (move_block(candidate, position, width)) return true;
    if (move_block(candidate, position - width, width)) return true;
  }
  return false;
}

void Polisher::descend(Candidate& candidate, int widest) {
  for (bool improved = true; improved;) {
    improved = false;
    for (int position = 0; position < std::ssize(candidate.order); ++position) {
      const Job job = candidate.order[position];
      const Job before = job_before(candidate.order, position);
      if (settled_after_[job] == before) continue;
      if (!pace_->running()) break;
      if (improve_around(candidate, position, widest)) {
        improved = true;
      } else {
        settled_after_[job] = before;
      }
    }
  }
  pace_->search().offer(candidate.order, candidate.objective);
}

void Polisher::polish(Candidate candidate, int widest) {
  settled_after_.assign(candidate.order.size(), unsettled);
  descend(candidate, widest);
}

void Polisher::remember(SequenceView order) {
  settled_after_.resize(order.size());
  for (int position = 0; position < std::ssize(order); ++position) {
    settled_after_[order[position]] = job_before(order, position);
  }
}

void Polisher::kick(Candidate& candidate) {
  Random& random = pace_->search().random();
  Sequence& order = candidate.order;
  const int length =
      std::min<int>(random.between(tuning::shortest_kick, tuning::longest_kick), order.size());
  const auto first = order.begin() + random.below(static_cast<int>(order.size()) - length + 1);
  Sequence removed(first, first + length);
  order.erase(first, first + length);
  random.shuffle(removed);
  insert_each(pace_->search(), *evaluator_, candidate, removed);
  pace_->spend(length * scan_work_);
}

void Polisher::perturb(double work) {
  Search& search = pace_->search();
  if (search.best_objective() != best_seen_) current_ = {search.best(), search.best_objective()};
  const double end = pace_->spent() + work;
  while (pace_->spent() < end && pace_->running()) {
    remember(current_.order);
    Candidate trial = current_;
    kick(trial);
    descend(trial, tuning::widest_block_after_kick);
    const double tolerance =
        tuning::tolerance * search.random().unit() * current_.objective / search.jobs();
    if (trial.objective < current_.objective + tolerance) current_ = std::move(trial);
  }
  best_seen_ = search.best_objective();
}

}  // namespace flowlab::no_wait
