#include "flowlab/solvers/no_wait/search/dives.hpp"

#include "flowlab/solvers/no_wait/beam/beam.hpp"
#include "flowlab/solvers/no_wait/bound/first_multipliers.hpp"
#include "flowlab/solvers/no_wait/bound/relaxation.hpp"

namespace flowlab::no_wait {
namespace {

/// The sizes of a dive's windows, each of which ends with the order.
std::vector<int> dive_sizes(int jobs) {
  std::vector<int> sizes{jobs};
  while (sizes.back() > tuning::last_dive_size) {
    const int step = std::max(tuning::least_dive_step, sizes.back() / tuning::dive_step_divisor);
    sizes.push_back(sizes.back() - step);
  }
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
    work -= beam_work(arcs, later, tuning::narrowest_dive);
    if (later < size) work -= ascent_work(arcs, later, tuning::dive_ascent);
  }
  return tuning::narrowest_dive + std::max(0.0, work) / positions / work_per_state;
}

/// Its objective is infinite if it had no time to find an order.
Candidate dive(Pace& pace, const ArcCosts& arcs, Sequence start, Multipliers multipliers,
               double work, double bytes, Random random) {
  const double end = pace.spent() + work;
  Candidate found{std::move(start), infinity};
  for (const int size : dive_sizes(arcs.jobs())) {
    Window window(arcs, found.order, arcs.jobs() - size, size);
    Relaxation relaxation(pace, window, multipliers_in(window, multipliers));
    Ascent ascent = tuning::dive_ascent;
    ascent.first_step *= tuning::least_step_factor + tuning::step_factor_range * random.unit();
    ascent.last_step *= tuning::least_step_factor + tuning::step_factor_range * random.unit();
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
    work += ascent_work(arcs, size, tuning::dive_ascent) +
            beam_work(arcs, size, tuning::narrowest_dive);
  }
  return work;
}

std::vector<Candidate> run_dives(Pace& pace, const ArcCosts& arcs, const Multipliers& multipliers,
                                 double work, double bytes) {
  const double least = least_dive_work(arcs);
  const double tables = relaxation_bytes(arcs.instance());
  const double most = std::min({work / least / 3, bytes / tables / 1.5, tuning::most_dives});
  const int count = std::max(1, static_cast<int>(most));
  const double share = tuning::planned_dive_share * work / count;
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
    const int drawn = search.random().between(tuning::smallest_window, tuning::largest_window);
    const int size = std::min(drawn, arcs.jobs());
    const int first = std::max(0, search.random().between(-size / 4, arcs.jobs() - size));
    Window window(arcs, search.best(), first, size);
    Relaxation relaxation(
        pace, window, warm ? multipliers_in(window, multipliers) : first_multipliers(pace, window));
    if (!relaxation.ascend(warm ? tuning::window_ascent : first_ascent(2))) return;
    const Sequence path = relaxation.find_path(tuning::window_width_per_job * size);
    if (!path.empty()) search.offer(window.order_with(path), window.objective(path));
  }
}

}  // namespace flowlab::no_wait
