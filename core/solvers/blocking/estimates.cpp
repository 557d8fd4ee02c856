#include "flowlab/solvers/blocking/estimates.hpp"

#include <algorithm>
#include <array>
#include <utility>

namespace flowlab::blocking {
namespace {

/// One job's longest way through all machines. The sums of a few then fit a lane.
constexpr double lane_span = 4000;

/// Rounds and clamps. The offset lets truncation round negative values too, without a call.
Lane to_lane(double value) {
  return static_cast<Lane>(static_cast<int>(std::max(0.5, std::min(32000.5, value + 16000.5))) -
                           16000);
}

}  // namespace

double mean_factor(const Instance& instance, const Curve& curve, int position) {
  double sum = 0;
  for (int k = 0; k < instance.machines; ++k) sum += curve.factor(position + 1, k);
  return sum / instance.machines;
}

LaneTimes::LaneTimes(const Instance& instance, std::span<const double> by_pair)
    : size{instance.machines, (instance.jobs / lane_block + 1) * lane_block},
      entries(static_cast<std::size_t>(size.machines) * size.lanes),
      has_setups(!instance.setups.empty()),
      times(entries),
      setups(has_setups ? (instance.jobs + 1) * entries : 0) {
  const int jobs = instance.jobs;
  const Problem& problem = instance.problem;
  // One scale serves both curves. Most jobs lie where they have levelled off.
  const double setup_weight = mean_factor(instance, problem.setup_learning, jobs / 2) /
                              mean_factor(instance, problem.learning, jobs / 2);
  const double longest = std::ranges::max(instance.processing) +
                         (by_pair.empty() ? 0 : setup_weight * std::ranges::max(by_pair));
  const double scale = lane_span / std::max(1e-100, longest * instance.machines);
  for (int gap = 0; gap <= jobs; ++gap)
    scales.push_back(scale / mean_factor(instance, problem.learning, std::min(gap, jobs - 1)));
  for (int k = 0; k < instance.machines; ++k) {
    for (Job job = 0; job < jobs; ++job)
      times[k * size.lanes + job] = to_lane(scale * instance.time(job, k));
  }
  if (!has_setups) return;
  auto setup = by_pair.begin();
  for (Job previous = 0; previous <= jobs; ++previous) {
    for (Job next = 0; next <= jobs; ++next) {
      for (std::size_t row = 0; row < entries; row += size.lanes)
        setups[next * entries + row + previous] = to_lane(scale * setup_weight * *setup++);
    }
  }
}

Estimates::Estimates(const LaneTimes& times, const Line& line)
    : times_(&times),
      line_(&line),
      jobs_(static_cast<int>(line.order().size())),
      heads_(times.entries),
      tails_(times.entries),
      earlier_heads_(times.entries),
      savings_(times.size.lanes),
      zeros_(times.size.lanes),
      costs_(times.size.lanes),
      scratch_(times.entries),
      set_up_heads_(times.entries),
      set_up_tails_(times.entries),
      setups_from_(times.has_setups ? (jobs_ + 1) * times.entries : 0),
      setups_lead_to_(static_cast<std::size_t>(jobs_ + 1) * (jobs_ + 1), -1),
      next_jobs_(jobs_ + 1),
      links_(std::size_t{2} * times.size.lanes * times.size.lanes),
      stamps_(std::size_t{2} * times.size.lanes),
      found_(times.size.lanes),
      returns_(times.size.lanes) {}

void Estimates::follow_line() {
  const Line& line = *line_;
  const auto [machines, lanes] = times_->size;
  ++stamp_;
  for (const int gap : line.changed()) {
    const Job before = line.before(gap);
    const Job after = line.after(gap);
    const double scale = times_->scales[gap];
    next_jobs_[before] = static_cast<Lane>(after);
    Lane* heads = &heads_[before];
    Lane* earlier_heads = &earlier_heads_[after];
    Lane* tails = &tails_[before];
    const double* head = line.head(before);
    const double* tail = line.tail(after);
    for (int k = 0, row = 0; k < machines; ++k, row += lanes) {
      heads[row] = earlier_heads[row] = to_lane(scale * head[k]);
      tails[row] = to_lane(scale * tail[k]);
    }
    if (gap < jobs_) savings_[after] = to_lane(scale * (line.level(gap) - line.level(gap + 1)));
    if (gap > 0) savings_[before] = to_lane(scale * (line.level(gap - 1) - line.level(gap)));
  }
}

const Lane* Estimates::heads_before(Job job) {
  if (!times_->has_setups) return heads_.data();
  screens_.add(times_->size, heads_.data(), setups_between(0, job), set_up_heads_.data());
  passes_ += 2;
  return set_up_heads_.data();
}

const Lane* Estimates::tails_after(Job job) {
  if (!times_->has_setups) return tails_.data();
  const int lanes = times_->size.lanes;
  Lane* setups = &setups_from_[job * times_->entries];
  Lane* lead_to = &setups_lead_to_[job * next_jobs_.size()];
  for (Job gap = 0; gap <= jobs_; ++gap) {
    if (lead_to[gap] == next_jobs_[gap]) continue;
    const Lane* column = setups_between(job, lead_to[gap] = next_jobs_[gap]);
    for (std::size_t row = 0; row < times_->entries; row += lanes) setups[row + gap] = column[row];
    passes_ += 1;
  }
  screens_.add(times_->size, tails_.data(), setups, set_up_tails_.data());
  passes_ += 3;
  return set_up_tails_.data();
}

std::span<int> Estimates::select(const Lane* first, const Lane* second, double limit,
                                 std::vector<int>& found) const {
  return std::span(found).first(
      screens_.select(first, second, to_lane(limit), jobs_ + 1, found.data()));
}

std::span<int> Estimates::insertions(Piece piece, double allowed) {
  const Job before = line_->before(piece.first);
  const Job last = line_->before(piece.end);
  const double scale = scale_at(before);
  const auto [machines, lanes] = times_->size;
  const bool has_setups = times_->has_setups;
  const Lane* bridge = has_setups ? setups_between(before, next_of(last)) : nullptr;
  int closed = INT16_MIN;
  for (int row = 0; row < machines * lanes; row += lanes)
    closed = std::max(closed,
                      heads_[row + before] + (has_setups ? bridge[row] : 0) + tails_[row + last]);
  std::array<PieceJob, longest_piece> moved{};
  const int jobs = piece.end - piece.first;
  for (int i = 0; i < jobs; ++i) {
    const Job job = line_->after(piece.first + i);
    moved[i] = {&times_->times[job],
                has_setups && job != last ? setups_between(job, next_of(job)) : nullptr};
  }
  screens_.insert(times_->size, heads_before(next_of(before)), moved.data(), jobs,
                  tails_after(last), scratch_.data(), costs_.data());
  passes_ += 1 + jobs;
  const double saved = line_->level(piece.end) - line_->level(piece.first);
  return select(costs_.data(), zeros_.data(), scale * (allowed + saved) - closed, found_);
}

std::span<int> Estimates::swaps(Job job, double allowed) {
  screens_.swap(times_->size, earlier_heads_.data(), times_->times.data(), tails_.data(), job,
                costs_.data());
  passes_ += 3;
  return select(costs_.data(), savings_.data(), scale_at(job) * allowed - savings_[job], found_);
}

std::span<int> Estimates::jumps(Job from, double allowed) {
  return select(onward(from), zeros_.data(), scale_at(from) * allowed, found_);
}

std::span<int> Estimates::returns(Job from, Job to, double allowed) {
  const double limit = scale_at(from) * allowed - onward(from)[to];
  return select(onward(to), inward(from), limit, returns_);
}

}  // namespace flowlab::blocking
