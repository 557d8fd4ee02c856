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
Candidate dive_from(Pace& pace, const ArcCosts& arcs, Sequence start, Multipliers multipliers,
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

/// The order as it was, if there is no time.
Sequence reordered(Pace& pace, Window window, const Multipliers& multipliers) {
  const bool warm = !multipliers.empty();
  Relaxation relaxation(
      pace, window, warm ? multipliers_in(window, multipliers) : first_multipliers(pace, window));
  const Sequence path = relaxation.ascend(warm ? tuning::window_ascent : first_ascent(2))
                            ? relaxation.find_path(tuning::window_width_per_job * window.size())
                            : Sequence();
  return window.order_with(path.empty() ? window.path() : path);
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

Dives::Dives(Pace& pace, const ArcCosts& arcs, double work, double bytes)
    : search_(&pace.search()), arcs_(&arcs), seed_(search_->random().next_seed()) {
  if (work == 0) return;
  const double tables = relaxation_bytes(arcs.instance());
  const double fitting = std::min(bytes / tables / 1.5, tuning::most_dives);
  const double affordable = work / least_dive_work(arcs);
  // Each track gets as many.
  const int tracks = fitting >= 2 && affordable >= 2 ? pace.tracks() : 1;
  const int count =
      tracks * std::max(1, static_cast<int>(std::min(affordable / 3, fitting)) / tracks);
  work_ = tuning::planned_dive_share * work / count;
  bytes_ = std::max(bytes / count - tables, bytes / count / 3);
  for (int dive = 0; dive < count; ++dive) polishers_.emplace_back(*search_);
}

void Dives::run(int dive, Pace& pace, const Multipliers& multipliers) {
  Candidate found =
      dive_from(pace, *arcs_, search_->best(), multipliers, work_, bytes_, Random(seed_, dive));
  if (found.objective < infinity) polishers_[dive].polish(pace, std::move(found));
}

void Dives::report() {
  for (Polisher& polisher : polishers_) polisher.report(*search_);
}

void reorder_windows(Pace& pace, const ArcCosts& arcs, const Multipliers& multipliers,
                     double work) {
  Search& search = pace.search();
  for (const double end = pace.spent() + work; pace.spent() < end && pace.running();) {
    const int drawn = search.random().between(tuning::smallest_window, tuning::largest_window);
    const int size = std::min(drawn, arcs.jobs());
    std::vector<int> firsts(pace.tracks());
    for (int& first : firsts)
      first = std::max(0, search.random().between(-size / 4, arcs.jobs() - size));
    std::vector<Sequence> orders(firsts.size());
    const auto reorder = [&](int track, Pace& own) {
      orders[track] = reordered(own, Window(arcs, search.best(), firsts[track], size), multipliers);
    };
    pace.side_by_side(pace.tracks(), reorder, [&] {
      for (std::size_t track = 0; track < orders.size(); ++track) {
        Sequence& order = orders[track];
        // Where another window has changed since, both changes may hold.
        Sequence both = search.best();
        std::copy_n(&order[firsts[track]], size, &both[firsts[track]]);
        if (is_permutation(both, arcs.jobs())) order = std::move(both);
        search.offer(order, arcs.objective(order));
      }
    });
  }
}

}  // namespace flowlab::no_wait
