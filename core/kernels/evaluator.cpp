#include "flowlab/kernels/evaluator.hpp"

#include <algorithm>
#include <vector>

namespace flowlab {

Move earliest_best(std::span<const double> costs) {
  double lowest = costs.front();
  for (const double cost : costs) lowest = std::min(lowest, cost);
  int position = 0;
  while (improves(lowest, costs[position])) ++position;
  return {position, costs[position]};
}

double Evaluator::objective(SequenceView order) {
  ++evaluations_;
  return score(order);
}

void Evaluator::objectives(std::span<const Sequence> orders, std::span<double> values) {
  evaluations_ += orders.size();
  score_all(orders, values);
}

Move Evaluator::best_insertion(SequenceView order, SequenceView block) {
  evaluations_ += order.size() + 1;
  return scan_insertions(order, block);
}

Move Evaluator::best_swap(SequenceView order, int position) {
  evaluations_ += order.size() - position - 1;
  return scan_swaps(order, position);
}

std::optional<Reinsertion> Evaluator::first_improving_reinsertion(SequenceView order, double value,
                                                                  SequenceView candidates) {
  const auto found = scan_reinsertions(order, value, candidates);
  // Lanes that a wide kernel scored past the answer do not count: they vary with the machine.
  evaluations_ += (found ? found->candidate + 1 : candidates.size()) * order.size();
  return found;
}

void Evaluator::score_all(std::span<const Sequence> orders, std::span<double> values) {
  for (std::size_t i = 0; i < orders.size(); ++i) values[i] = score(orders[i]);
}

Move Evaluator::scan_insertions(SequenceView order, SequenceView block) {
  Sequence neighbour(block.begin(), block.end());
  neighbour.insert(neighbour.end(), order.begin(), order.end());
  std::vector<double> costs{score(neighbour)};
  const auto width = std::ssize(block);
  for (auto first = neighbour.begin(); first + width != neighbour.end(); ++first) {
    std::rotate(first, first + width, first + width + 1);
    costs.push_back(score(neighbour));
  }
  return earliest_best(costs);
}

Move Evaluator::scan_swaps(SequenceView order, int position) {
  Sequence neighbour(order.begin(), order.end());
  std::vector<double> costs;
  for (std::size_t other = position + 1; other < order.size(); ++other) {
    std::swap(neighbour[position], neighbour[other]);
    costs.push_back(score(neighbour));
    std::swap(neighbour[position], neighbour[other]);
  }
  Move best = earliest_best(costs);
  best.position += position + 1;
  return best;
}

std::optional<Reinsertion> Evaluator::scan_reinsertions(SequenceView order, double value,
                                                        SequenceView candidates) {
  Sequence rest(order.size() - 1);
  for (int candidate = 0; candidate < std::ssize(candidates); ++candidate) {
    const auto removed = std::ranges::find(order, candidates[candidate]);
    std::copy(removed + 1, order.end(), std::copy(order.begin(), removed, rest.begin()));
    const Move move = scan_insertions(rest, candidates.subspan(candidate, 1));
    if (improves(move.objective, value)) return Reinsertion{candidate, move};
  }
  return std::nullopt;
}

}  // namespace flowlab
