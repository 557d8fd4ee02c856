#include "flowlab/algorithms/neighbourhood/tabu.hpp"

namespace flowlab {

int tabu_tenure(int step, int steps, int jobs) {
  // n/2 + n/2 (step - k) / 2k with k = steps / 5, in whole numbers.
  const long span = 2L * steps;
  const long risen = std::clamp(5L * step - steps, 0L, span);
  return static_cast<int>(std::max(1L, jobs * (span + risen) / (2 * span)));
}

Candidate TabuSearch::improve(Candidate current, int steps) {
  Candidate best = current;
  std::deque<Sequence> forbidden;
  for (int step = 1; step <= steps; ++step) {
    auto next = best_neighbour(current.order, forbidden);
    if (!next) break;
    forbidden.push_back(std::move(current.order));
    while (std::ssize(forbidden) > tabu_tenure(step, steps, search_->jobs())) forbidden.pop_front();
    current = std::move(*next);
    if (improves(current.objective, best.objective)) best = current;
  }
  return best;
}

std::optional<Candidate> TabuSearch::best_neighbour(const Sequence& origin,
                                                    const std::deque<Sequence>& forbidden) {
  // The neighbours are scored a page at a time, as all of them may not fit.
  constexpr std::size_t page = 1024;
  std::optional<Candidate> best;
  for (int from = 0; from < search_->jobs();) {
    changes_.clear();
    while (from < search_->jobs() && changes_.size() < page) list_changes_from(from++);
    const int count = static_cast<int>(changes_.size());
    const bool made = brood_.make(count, [&](int i, Sequence& order) {
      order = origin;
      changes_[i].apply_to(order);
    });
    if (!made) return std::nullopt;
    for (int i = 0; i < count; ++i) {
      if (best && !improves(brood_.objective(i), best->objective)) continue;
      if (std::ranges::find(forbidden, brood_.order(i)) != forbidden.end()) continue;
      best = Candidate{brood_.order(i), brood_.objective(i)};
    }
  }
  return best;
}

// A shift by one, and a reversal of two or three jobs, are swaps.
void TabuSearch::list_changes_from(int from) {
  for (int to = from + 1; to < search_->jobs(); ++to) {
    changes_.push_back({Change::Kind::swap, from, to});
    if (to - from < 2) continue;
    changes_.push_back({Change::Kind::shift, from, to});
    changes_.push_back({Change::Kind::shift, to, from});
    if (to - from > 2) changes_.push_back({Change::Kind::reversal, from, to});
  }
}

}  // namespace flowlab
