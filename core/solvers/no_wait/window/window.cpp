#include "flowlab/solvers/no_wait/window/window.hpp"

#include <algorithm>
#include <bit>

#include "flowlab/solvers/no_wait/window/gap_terms.hpp"
#include "flowlab/solvers/no_wait/window/twins.hpp"

namespace flowlab::no_wait {
namespace {

constexpr int widest_spacing = 8;

/// Curves bend most at first, so anchors start close. A power of two, so that they line up.
int anchor_spacing(int position) {
  return static_cast<int>(std::bit_floor(std::clamp<unsigned>(position / 8, 1, widest_spacing)));
}

double fresh_row_work(const Instance& instance, int size) {
  if (instance.problem.objective == Objective::due_date_cost) {
    return size * (instance.due_date->exponent == 1 ? 20.0 : 45.0);
  }
  const double per_machine = instance.setups.empty() ? 0.12 : 0.27;
  return 20 + (size + 8) * per_machine * (instance.machines + 1) * sublots_with_setups(instance);
}

}  // namespace

double row_work(const ArcCosts& arcs, int size, Precision precision) {
  const Instance& instance = arcs.instance();
  const double fresh = fresh_row_work(instance, size);
  if (arcs.flat()) return fresh / size;
  if (precision == Precision::exact || instance.problem.objective == Objective::due_date_cost) {
    return fresh;
  }
  return fresh / anchor_spacing(instance.jobs / 3);
}

Window::Window(const ArcCosts& arcs, SequenceView order, int first, int size)
    : arcs_(&arcs),
      order_(order.begin(), order.end()),
      first_(first),
      jobs_(order.begin() + first, order.begin() + first + size),
      cuts_(size) {
  std::ranges::sort(jobs_);
  for (const Job job : order.subspan(first, size)) {
    path_.push_back(static_cast<Job>(std::ranges::lower_bound(jobs_, job) - jobs_.begin()));
  }
  const int length = arcs.jobs();
  const int end = first + size;
  double before = 0;
  for (int r = 0; r < first; ++r) {
    before += arcs.cost(order[std::max(r - 1, 0)], order[r], r, length);
  }
  double after = arcs.closing(order.back(), length);
  for (int r = end + 1; r < length; ++r) after += arcs.cost(order[r - 1], order[r], r, length);
  for (const Job job : jobs_) {
    entries_.push_back(before + arcs.cost(order[std::max(first - 1, 0)], job, first, length));
    exits_.push_back(end == length ? arcs.closing(job, length)
                                   : after + arcs.cost(job, order[end], end, length));
  }
  twins_ = earlier_twins(arcs.instance(), jobs_);
  times_ = gather_times(arcs.instance(), jobs_);
}

bool Window::timed() const {
  return arcs_->instance().problem.objective != Objective::due_date_cost;
}

void Window::set_path(SequenceView path) { path_.assign(path.begin(), path.end()); }

Sequence Window::order_with(SequenceView path) const {
  Sequence order = order_;
  std::ranges::transform(path, order.begin() + first_, [&](Job job) { return jobs_[job]; });
  return order;
}

double Window::cost(Job previous, Job next, int position) const {
  return arcs_->cost(jobs_[previous], jobs_[next], first_ + position, arcs_->jobs());
}

double Window::objective(SequenceView path) const {
  double total = entry(path.front());
  for (int r = 1; r < size(); ++r) total += cost(path[r - 1], path[r], r);
  return total + exit(path.back());
}

bool Window::serves(const Anchor& anchor, int position) const {
  return anchor.position == position ||
         (anchor.position > 0 && timed() && same_gaps(*arcs_, anchor.position, position));
}

double Window::move_anchor(Anchor& anchor, int position) {
  if (serves(anchor, position)) return 0;
  anchor.position = position;
  anchor.gaps.resize(static_cast<std::size_t>(size()) * stride());
  anchor.known.assign(size(), false);
  if (timed()) set_gap_terms(*arcs_, times_, position, anchor.terms);
  return 1.5 * times_.work.size() * arcs_->instance().problem.sublots;
}

double Window::move_to(int position, Precision precision) {
  position += first_;
  if (cuts_.any_priced()) rebated_.resize(static_cast<std::size_t>(size()) * stride());
  const int spacing = precision == Precision::rough && timed() ? anchor_spacing(position) : 1;
  int early = position - position % spacing;
  int late = std::min(early + spacing, arcs_->jobs() - 1);
  if (early == position || same_gaps(*arcs_, early, late)) early = late = position;
  if (!serves(early_, early) && (serves(late_, early) || serves(early_, late))) {
    std::swap(early_, late_);
  }
  const double weight = arcs_->weight(position, arcs_->jobs());
  late_weight_ = early == late ? 0 : weight * (position - early) / (late - early);
  early_weight_ = weight - late_weight_;
  return move_anchor(early_, early) + (early == late ? 0 : move_anchor(late_, late));
}

const double* Window::gaps(Anchor& anchor, Job previous) {
  double* row = &anchor.gaps[static_cast<std::size_t>(previous) * stride()];
  if (anchor.known[previous]) return row;
  anchor.known[previous] = true;
  if (timed()) {
    gaps_after(times_, anchor.terms, previous, row);
  } else {
    for (Job j = 0; j < size(); ++j) row[j] = cost(previous, j, anchor.position - first_);
  }
  return row;
}

Row Window::row(Job previous) {
  const double* early = gaps(early_, previous);
  const Row plain{early_weight_, early, late_weight_,
                  late_weight_ == 0 ? early : gaps(late_, previous)};
  if (!cuts_.any_priced()) return plain;
  double* rebated = &rebated_[static_cast<std::size_t>(previous) * stride()];
  for (Job next = 0; next < size(); ++next) rebated[next] = plain[next] - rebate(previous, next);
  return {1, rebated, 0, rebated};
}

double Window::work_for(Job previous) const {
  const int unknown =
      (early_.known[previous] ? 0 : 1) + (late_weight_ == 0 || late_.known[previous] ? 0 : 1);
  return 30 + (cuts_.any_priced() ? 3 : 0.5) * size() +
         unknown * fresh_row_work(arcs_->instance(), size());
}

}  // namespace flowlab::no_wait
