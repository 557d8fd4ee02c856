#include "flowlab/algorithms/neighbourhood/annealing.hpp"

#include <cmath>

namespace flowlab {

Annealing::Annealing(Search& search, std::vector<Change::Kind> kinds)
    : search_(&search),
      kinds_(std::move(kinds)),
      size_(search.parameters().integer("population")),
      moves_(search.parameters().integer("moves")),
      pooled_(search.parameters().text("selection") == "pooled"),
      brood_(search),
      streams_(random_streams(search, pooled_ ? size_ * moves_ : size_)) {}

double Annealing::begin(std::vector<Candidate> members) {
  members_ = std::move(members);
  best_ = *std::ranges::min_element(members_, {}, &Candidate::objective);
  return std::ranges::max_element(members_, {}, &Candidate::objective)->objective - best_.objective;
}

double Annealing::begin_around(const Candidate& seed) {
  std::vector<Candidate> members{seed};
  const bool made =
      brood_.make(size_ - 1, [&](int i, Sequence& order) { draw_neighbour(seed.order, i, order); });
  for (int i = 0; made && i + 1 < size_; ++i) {
    members.push_back({brood_.order(i), brood_.objective(i)});
  }
  return begin(std::move(members));
}

bool Annealing::step(double temperature) {
  return pooled_ ? pooled_step(temperature) : chain_step(temperature);
}

// The k-th best of all the neighbours challenges the k-th member.
bool Annealing::pooled_step(double temperature) {
  const int count = size_ * moves_;
  const bool made = brood_.make(count, [this](int i, Sequence& order) {
    draw_neighbour(members_[i / moves_].order, i, order);
  });
  if (!made) return false;
  std::vector<std::pair<double, int>> ranking(count);
  for (int i = 0; i < count; ++i) ranking[i] = {brood_.objective(i), i};
  std::partial_sort(ranking.begin(), ranking.begin() + size_, ranking.end());
  for (int member = 0; member < size_; ++member) {
    challenge(member, ranking[member].second, temperature);
  }
  return true;
}

bool Annealing::chain_step(double temperature) {
  const Brood::Builder build = [this](int i, Sequence& order) {
    draw_neighbour(members_[i].order, i, order);
  };
  for (int move = 0; move < moves_; ++move) {
    if (!brood_.make(size_, build)) return false;
    for (int member = 0; member < size_; ++member) challenge(member, member, temperature);
  }
  return true;
}

void Annealing::draw_neighbour(const Sequence& origin, int stream, Sequence& order) {
  Random& random = streams_[stream];
  order = origin;
  const Change::Kind kind = kinds_[random.below(static_cast<int>(kinds_.size()))];
  random_change(kind, search_->jobs(), random).apply_to(order);
}

void Annealing::challenge(int member, int neighbour, double temperature) {
  Candidate& current = members_[member];
  const double objective = brood_.objective(neighbour);
  if (!accepts(objective, current.objective, temperature, search_->random())) return;
  current.order.swap(brood_.order(neighbour));
  current.objective = objective;
  if (improves(objective, best_.objective)) best_ = current;
}

bool accepts(double objective, double current, double temperature, Random& random) {
  if (!improves(current, objective)) return true;
  return temperature > 0 && random.chance(std::exp((current - objective) / temperature));
}

ParameterSpec annealing_selection() {
  return ParameterSpec::choice(
      "selection", {"pooled", "chains"},
      "pooled: the best of all neighbours challenge the members; chains: each anneals alone");
}

std::optional<std::string> annealing_refusal(const Shape& shape, const Parameters& parameters) {
  const double each = parameters.text("selection") == "pooled" ? parameters.real("moves") : 1;
  return population_refusal(shape, parameters.real("population") * (each + 1));
}

}  // namespace flowlab
