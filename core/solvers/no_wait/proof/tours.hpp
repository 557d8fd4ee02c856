#pragma once

#include <vector>

#include "flowlab/kernels/no_wait/arc_costs.hpp"
#include "flowlab/solvers/pace.hpp"

/// The makespan without learning as an asymmetric travelling salesman problem. The cities are the
/// jobs and then a depot, which stands for the start and the end.
namespace flowlab::no_wait {

struct Distances {
  int cities = 0;
  /// [from][to]
  std::vector<double> table;

  double operator()(int from, int to) const {
    return table[static_cast<std::size_t>(from) * cities + to];
  }
};

/// Whether the model is such a problem.
bool is_tour_problem(const ArcCosts& arcs);

/// About what tour_distances costs, and what assigning successors then does.
double distances_work(const ArcCosts& arcs);
double assignment_work(const ArcCosts& arcs);

/// Arcs that no improving order can use are infinite. Unfinished if the budget ran out.
Distances tour_distances(Pace& pace, const ArcCosts& arcs);

/// The cycles of an assignment of successors, shortest first.
std::vector<Sequence> cycles_of(SequenceView successors);

/// Karp's patching: joins the shortest cycle to another by the cheapest exchange of two
/// successors, until there is one tour, and offers that to the search. Returns the work.
double offer_patched(Pace& pace, const Distances& distances, Sequence successors);

}  // namespace flowlab::no_wait
