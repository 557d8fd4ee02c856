#include "flowlab/solvers/no_wait/proof/reassignment.hpp"

#include <algorithm>
#include <functional>

namespace flowlab::no_wait {

bool Reassigner::keep_arcs(Pace& pace, const Distances& distances, const Assignment& root,
                           double slack, double most_arcs) {
  const int cities = distances.cities;
  arcs_.assign(cities, {});
  fixed_.assign(cities, 0);
  predecessors_.resize(cities);
  via_.resize(cities);
  for (int from = 0; from < cities; ++from) {
    for (int to = 0; to < cities; ++to) {
      const double cost = distances(from, to);
      if (cost - root.row_duals[from] - root.column_duals[to] < slack ||
          to == root.column_of[from]) {
        arcs_[from].push_back({cost, to, false});
      }
    }
    most_arcs -= static_cast<double>(arcs_[from].capacity());
    if (!pace.spend(1.5 * cities + 100) || most_arcs < 0) return false;
  }
  return true;
}

void Reassigner::set_banned(int from, int to, bool banned) {
  std::ranges::lower_bound(arcs_[from], to, {}, &Arc::to)->banned = banned;
}

void Reassigner::relax(const Assignment& assignment, int from, double reached, double slack) {
  work_ += 40 + 2.0 * arcs_[from].size();
  for (const Arc& arc : arcs_[from]) {
    const double reduced = arc.cost - assignment.row_duals[from] - assignment.column_duals[arc.to];
    const double distance = reached + std::max(0.0, reduced);
    if (distance >= std::min(slack, distances_[arc.to]) || arc.banned || fixed(arc.to)) continue;
    distances_[arc.to] = distance;
    via_[arc.to] = from;
    heap_.emplace_back(distance, arc.to);
    std::ranges::push_heap(heap_, std::greater());
  }
}

bool Reassigner::reassign(Assignment& assignment, int from, double limit) {
  const int cities = static_cast<int>(arcs_.size());
  const int freed = assignment.column_of[from];
  const double slack = limit - assignment.cost;
  for (int city = 0; city < cities; ++city) predecessors_[assignment.column_of[city]] = city;
  distances_.assign(cities, slack);
  settled_.clear();
  heap_.clear();
  work_ += 100 + 2.0 * cities;
  relax(assignment, from, 0, slack);
  while (!heap_.empty() && heap_.front().first < distances_[freed]) {
    std::ranges::pop_heap(heap_, std::greater());
    const auto [distance, city] = heap_.back();
    heap_.pop_back();
    if (distance > distances_[city]) continue;
    settled_.push_back(city);
    relax(assignment, predecessors_[city], distance, distances_[freed]);
  }
  if (distances_[freed] >= slack) return false;
  augment(assignment, from, freed);
  return true;
}

void Reassigner::augment(Assignment& assignment, int from, int freed) {
  const double added = distances_[freed];
  assignment.cost += added;
  assignment.row_duals[from] += added;
  for (const int city : settled_) {
    assignment.column_duals[city] -= added - distances_[city];
    assignment.row_duals[predecessors_[city]] += added - distances_[city];
  }
  int city = freed;
  do {
    const int row = via_[city];
    std::swap(city, assignment.column_of[row]);
  } while (city != freed);
}

}  // namespace flowlab::no_wait
