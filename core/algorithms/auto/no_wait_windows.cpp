#include "flowlab/algorithms/auto/no_wait_windows.hpp"

#include <numeric>

#include "flowlab/exact/no_wait/beam.hpp"
#include "flowlab/exact/no_wait/first_multipliers.hpp"
#include "flowlab/exact/no_wait/relaxation.hpp"

namespace flowlab::no_wait {
namespace {

constexpr Ascent dive_ascent{1, 120, 0.015, 0.002};
constexpr Ascent window_ascent{1, 160, 0.04, 0.003};
constexpr int narrowest_dive = 100;

/// The sizes of a dive's windows, each of which ends with the order.
std::vector<int> dive_sizes(int jobs) {
  std::vector<int> sizes{jobs};
  while (sizes.back() > 24) sizes.push_back(sizes.back() - std::max(8, sizes.back() / 5));
  return sizes;
}

Multipliers multipliers_in(const Window& window, const Multipliers& by_job) {
  Multipliers multipliers;
  for (const Job job : window.jobs()) multipliers.push_back(by_job[job]);
  return multipliers;
}

/// Its objective is infinite if it had no time to find an order.
Candidate dive(Pace& pace, const ArcCosts& arcs, Sequence start, Multipliers multipliers, int width,
               Random random) {
  Candidate found{std::move(start), infinity};
  for (const int size : dive_sizes(arcs.jobs())) {
    Window window(arcs, found.order, arcs.jobs() - size, size);
    Relaxation relaxation(pace, window, multipliers_in(window, multipliers));
    // Beams are chaotic: slightly different steps are enough to make dives differ.
    Ascent ascent = dive_ascent;
    ascent.first_step *= 0.6 + 0.8 * random.unit();
    ascent.last_step *= 0.6 + 0.8 * random.unit();
    if (!relaxation.ascend(ascent)) break;
    for (Job job = 0; job < size; ++job) {
      multipliers[window.jobs()[job]] = relaxation.multipliers()[job];
    }
    const Sequence path = relaxation.find_path(width);
    if (path.empty()) break;
    const double objective = window.objective(path);
    if (improves(objective, found.objective)) found = {window.order_with(path), objective};
  }
  return found;
}

}  // namespace

double least_dive_work(const ArcCosts& arcs) {
  double work = 0;
  for (const int size : dive_sizes(arcs.jobs())) {
    work += ascent_work(arcs, size, dive_ascent) + beam_work(arcs, size, narrowest_dive);
  }
  return work;
}

std::vector<Candidate> run_dives(Pace& pace, const ArcCosts& arcs, const Multipliers& multipliers,
                                 double work, double bytes) {
  const int jobs = arcs.jobs();
  const double least = least_dive_work(arcs);
  const double tables = relaxation_bytes(arcs.instance());
  const double most = std::min({work / least / 3, bytes / tables / 1.5, 16.0});
  const int count = std::max(1, static_cast<int>(most));
  const std::vector<int> sizes = dive_sizes(jobs);
  const double states = std::max(0.0, work / count - least) / work_per_state;
  const auto width = static_cast<int>(
      narrowest_dive + std::min<double>(states / std::accumulate(sizes.begin(), sizes.end(), 0),
                                        widest_beam(jobs, bytes / count - tables)));
  const Sequence& best = pace.search().best();
  const std::uint64_t seed = pace.search().random().next_seed();
  std::vector<Candidate> found(count);
  if (count == 1) {
    found.front() = dive(pace, arcs, best, multipliers, width, Random(seed));
  } else {
    std::vector<Pace> paces(count, Pace(1.1 * work / count));
#pragma omp parallel for schedule(dynamic) num_threads(pace.threads_for(work))
    for (int task = 0; task < count; ++task) {
      found[task] = dive(paces[task], arcs, best, multipliers, width, Random(seed, task));
    }
    for (const Pace& task : paces) pace.spend(task.spent());
  }
  std::erase_if(found, [](const Candidate& candidate) { return candidate.objective == infinity; });
  return found;
}

void reorder_windows(Pace& pace, const ArcCosts& arcs, const Multipliers& multipliers,
                     double work) {
  Search& search = pace.search();
  const bool warm = !multipliers.empty();
  for (const double end = pace.spent() + work; pace.spent() < end && pace.running();) {
    const int size = std::min(search.random().between(30, 90), arcs.jobs());
    const int first = std::max(0, search.random().between(-size / 4, arcs.jobs() - size));
    Window window(arcs, search.best(), first, size);
    Relaxation relaxation(
        pace, window, warm ? multipliers_in(window, multipliers) : first_multipliers(pace, window));
    if (!relaxation.ascend(warm ? window_ascent : first_ascent(2))) return;
    const Sequence path = relaxation.find_path(20 * size);
    if (!path.empty()) search.offer(window.order_with(path), window.objective(path));
  }
}

}  // namespace flowlab::no_wait
