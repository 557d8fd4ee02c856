#include "flowlab/solvers/no_wait/proof/tours.hpp"

#include <algorithm>

#include "flowlab/solvers/no_wait/window/window.hpp"

namespace flowlab::no_wait {
namespace {

struct Exchange {
  double added = infinity;
  int inside = -1;
  int outside = -1;
};

void find_exchange(const Distances& distances, SequenceView successors, int inside,
                   SequenceView others, const std::vector<double>& leaving, Exchange& best) {
  for (const int outside : others) {
    const double half = distances(inside, successors[outside]) - leaving[inside] - leaving[outside];
    if (half >= best.added) continue;
    const double added = half + distances(outside, successors[inside]);
    if (added < best.added) best = {added, inside, outside};
  }
}

}  // namespace

bool is_tour_problem(const ArcCosts& arcs) {
  return arcs.flat() && arcs.instance().problem.objective == Objective::makespan;
}

double distances_work(const ArcCosts& arcs) {
  const Instance& instance = arcs.instance();
  const double per_machine = arcs.separable() ? 0.5 : 2.0 * instance.problem.sublots;
  return (4 + per_machine * instance.machines) * instance.jobs * instance.jobs;
}

double assignment_work(const ArcCosts& arcs) {
  return 0.3 * arcs.jobs() * arcs.jobs() * arcs.jobs();
}

Distances tour_distances(Pace& pace, const ArcCosts& arcs) {
  const int depot = arcs.jobs();
  const std::size_t cities = depot + 1;
  // Leaving out such arcs keeps the duals, and so their rounding, in proportion.
  const double useless = 2 * pace.search().best_objective();
  Distances distances{depot + 1};
  distances.table.reserve(cities * cities);
  for (int from = 0; from <= depot && pace.spend(distances_work(arcs) / depot); ++from) {
    distances.table.resize((from + 1) * cities);
    const auto row = std::span(distances.table).last(cities);
    arcs.costs_from(from == depot ? 0 : from, from == depot ? 0 : 1, row.first(depot));
    std::ranges::replace_if(
        row, [&](double cost) { return cost > useless; }, infinity);
    row[from] = infinity;
  }
  return distances;
}

std::vector<Sequence> cycles_of(SequenceView successors) {
  std::vector<Sequence> cycles;
  std::vector<char> seen(successors.size());
  for (int start = 0; start < std::ssize(successors); ++start) {
    if (seen[start]) continue;
    Sequence& cycle = cycles.emplace_back();
    for (int city = start; !seen[city]; city = successors[city]) {
      seen[city] = true;
      cycle.push_back(city);
    }
  }
  std::ranges::stable_sort(cycles, {}, &Sequence::size);
  return cycles;
}

double offer_patched(Pace& pace, const Distances& distances, Sequence successors) {
  const double started = pace.spent();
  std::vector<double> leaving(successors.size());
  for (auto cycles = cycles_of(successors); cycles.size() > 1; cycles = cycles_of(successors)) {
    Sequence others;
    for (std::size_t index = 1; index < cycles.size(); ++index) {
      others.insert(others.end(), cycles[index].begin(), cycles[index].end());
    }
    for (int city = 0; city < distances.cities; ++city) {
      leaving[city] = distances(city, successors[city]);
    }
    Exchange best;
    bool running = pace.spend(10.0 * distances.cities + 60.0 * cycles.size());
    for (auto city = cycles.front().begin(); running && city != cycles.front().end(); ++city) {
      find_exchange(distances, successors, *city, others, leaving, best);
      running = pace.spend(2.0 * others.size());
    }
    if (!running || best.inside < 0) return pace.spent() - started;
    std::swap(successors[best.inside], successors[best.outside]);
  }
  const int depot = distances.cities - 1;
  Sequence order;
  double length = distances(depot, successors[depot]);
  for (int city = successors[depot]; city != depot; city = successors[city]) {
    order.push_back(city);
    length += distances(city, successors[city]);
  }
  pace.search().offer(order, length);
  pace.search().count_evaluations(1);
  return pace.spent() - started;
}

}  // namespace flowlab::no_wait
