#include "flowlab/solvers/no_wait/search/polish.hpp"

#include <algorithm>
#include <utility>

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

Polisher::Polisher(Search& search)
    : evaluator_(search.evaluator().clone()),
      random_(search.random().next_seed()),
      scan_work_(insertion_scan_work(search.instance())) {}

bool Polisher::move_block(Pace& pace, Candidate& candidate, int first, int width) {
  Sequence& order = candidate.order;
  if (first < 0 || first + width > std::ssize(order) || width == std::ssize(order)) return false;
  if (!pace.spend(scan_work_ * (0.9 + 0.1 * width))) return false;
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

bool Polisher::improve_around(Pace& pace, Candidate& candidate, int position, int widest) {
  for (int width = 1; width <= widest; ++width) {
    if (move_block(pace, candidate, position, width)) return true;
    if (move_block(pace, candidate, position - width, width)) return true;
  }
  return false;
}

void Polisher::descend(Pace& pace, Candidate& candidate, int widest) {
  for (bool improved = true; improved;) {
    improved = false;
    for (int position = 0; position < std::ssize(candidate.order); ++position) {
      const Job job = candidate.order[position];
      const Job before = job_before(candidate.order, position);
      if (settled_after_[job] == before) continue;
      if (!pace.spend(0)) break;
      if (improve_around(pace, candidate, position, widest)) {
        improved = true;
      } else {
        settled_after_[job] = before;
      }
    }
  }
  if (improves(candidate.objective, best_.objective)) best_ = candidate;
}

void Polisher::polish(Pace& pace, Candidate candidate, int widest) {
  settled_after_.assign(candidate.order.size(), unsettled);
  descend(pace, candidate, widest);
}

void Polisher::remember(SequenceView order) {
  settled_after_.resize(order.size());
  for (int position = 0; position < std::ssize(order); ++position) {
    settled_after_[order[position]] = job_before(order, position);
  }
}

void Polisher::kick(Pace& pace, Candidate& candidate) {
  Sequence& order = candidate.order;
  const int length =
      std::min<int>(random_.between(tuning::shortest_kick, tuning::longest_kick), order.size());
  const auto first = order.begin() + random_.below(static_cast<int>(order.size()) - length + 1);
  Sequence removed(first, first + length);
  order.erase(first, first + length);
  random_.shuffle(removed);
  for (const Job job : removed) insert_best(*evaluator_, candidate, job);
  pace.spend(length * scan_work_);
}

void Polisher::perturb(Pace& pace, Candidate& current, double work) {
  const auto jobs = static_cast<double>(current.order.size());
  for (const double end = pace.spent() + work; pace.spent() < end && pace.spend(0);) {
    remember(current.order);
    Candidate trial = current;
    kick(pace, trial);
    descend(pace, trial, tuning::widest_block_after_kick);
    const double tolerance = tuning::tolerance * random_.unit() * current.objective / jobs;
    if (trial.objective < current.objective + tolerance) current = std::move(trial);
  }
}

void Polisher::report(Search& search) {
  search.offer(best_.order, best_.objective);
  const std::uint64_t count = evaluator_->evaluations();
  search.count_evaluations(count - std::exchange(reported_evaluations_, count));
}

LocalSearch::LocalSearch(Pace& pace) : pace_(&pace) {
  for (int track = 0; track < pace.tracks(); ++track) polishers_.emplace_back(pace.search());
}

void LocalSearch::polish(int widest) {
  Search& search = pace_->search();
  if (!pace_->running()) return;
  polishers_.front().polish(*pace_, {search.best(), search.best_objective()}, widest);
  polishers_.front().report(search);
}

void LocalSearch::perturb(double work) {
  Search& search = pace_->search();
  if (search.best_objective() != best_seen_) current_ = {search.best(), search.best_objective()};
  const int tracks = pace_->tracks();
  for (const double end = pace_->spent() + work; pace_->spent() < end && pace_->running();) {
    const double each = std::min(1 + (end - pace_->spent()) / tracks,
                                 tracks == 1 ? tuning::search_turn : tuning::shared_search_turn);
    std::vector<Candidate> reached(tracks, current_);
    pace_->side_by_side(
        tracks,
        [&](int track, Pace& pace) { polishers_[track].perturb(pace, reached[track], each); },
        [&] {
          for (Polisher& polisher : polishers_) polisher.report(search);
          current_ = std::ranges::min(reached, {}, &Candidate::objective);
        });
  }
  best_seen_ = search.best_objective();
}

}  // namespace flowlab::no_wait
