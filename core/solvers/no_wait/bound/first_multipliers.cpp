#include "flowlab/solvers/no_wait/bound/first_multipliers.hpp"

#include "flowlab/algorithms/moves/insertion.hpp"
#include "flowlab/bounds/assignment.hpp"

namespace flowlab::no_wait {
namespace {

/// The cost at this position of a fixed sample of the path's arcs.
double sample_cost(const Window& window, int position) {
  const Sequence& path = window.path();
  const int stride = 1 + window.size() / 16;
  double total = 0;
  for (int r = 1; r < window.size(); r += stride) {
    total += window.cost(path[r - 1], path[r], position);
  }
  return total;
}

}  // namespace

// If an arc cost scale(r) (u_i + v_j), job j would cost about scale(r) length_j with
// length_j = u_j + v_j. The shortest jobs would take the dearest positions, and the multipliers
// that make them do so follow from comparing neighbours.
Multipliers first_multipliers(Pace& pace, Window& window) {
  const int size = window.size();
  Multipliers multipliers(size);
  if (size < 3) return multipliers;
  // Not the very middle, where a line is likely to end.
  const int middle = 1 + size * 3 / 7;
  pace.spend(window.move_to(middle, Precision::exact));
  std::vector<double> costs;
  for (Job job = 0; job < size; ++job) {
    if (!pace.spend(window.work_for(job))) return multipliers;
    const Row row = window.row(job);
    for (Job next = 0; next < size; ++next) {
      costs.push_back(next == job ? infinity : row[next]);
    }
  }
  const Assignment duals = solve_assignment(costs, size, [&] { return !pace.spend(100'000); });
  const double unit = sample_cost(window, middle);
  if (!duals.complete || unit <= 0) return multipliers;

  std::vector<double> scales;
  for (int r = 1; r < size && pace.spend(500); ++r) scales.push_back(sample_cost(window, r) / unit);
  std::ranges::sort(scales, std::greater());
  const auto length = [&](Job job) { return duals.row_duals[job] + duals.column_duals[job]; };
  const Sequence jobs = sorted_jobs(size, length);
  for (int rank = 1; rank <= std::ssize(scales); ++rank) {
    multipliers[jobs[rank]] = multipliers[jobs[rank - 1]] +
                              scales[rank - 1] * (length(jobs[rank]) - length(jobs[rank - 1]));
  }
  return multipliers;
}

}  // namespace flowlab::no_wait
