#include "flowlab/algorithms/auto/no_wait_windows.hpp"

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

/// The width that spreads `work` over the beam of this size and the rest of the dive after it.
double affordable_width(const ArcCosts& arcs, int size, double work) {
  double positions = 0;
  for (const int later : dive_sizes(size)) {
    positions += later;
    work -= beam_work(arcs, later, narrowest_dive);
    if (later < size) work -= ascent_work(arcs, later, dive_ascent);
  }
  return narrowest_dive + std::max(0.0, work) / positions / work_per_state;
}

/// Its objective is infinite if it had no time to find an order.
Candidate dive(Pace& pace, const ArcCosts& arcs, Sequence start, Multipliers multipliers,
               double work, double bytes, Random random) {
  const double end = pace.spent() + work;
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
    const double width = std::min<double>(affordable_width(arcs, size, end - pace.spent()),
                                          widest_beam(size, bytes));
    const Sequence path = relaxation.find_path(static_cast<int>(width));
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
  const double least = least_dive_work(arcs);
  const double tables = relaxation_bytes(arcs.instance());
  const double most = std::min({work / least / 3, bytes / tables / 1.5, 16.0});
  const int count = std::max(1, static_cast<int>(most));
  const double share = 0.75 * work / count;
  const double room = std::max(bytes / count - tables, bytes / count / 3);
  const Sequence& best = pace.search().best();
  const std::uint64_t seed = pace.search().random().next_seed();
  std::vector<Candidate> found(count);
  if (count == 1) {
    found.front() = dive(pace, arcs, best, multipliers, share, room, Random(seed));
  } else {
    std::vector<Pace> paces(count, Pace(work / count));
#pragma omp parallel for schedule(dynamic) num_threads(pace.threads_for(work))
    for (int task = 0; task < count; ++task) {
      found[task] = dive(paces[task], arcs, best, multipliers, share, room, Random(seed, task));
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
