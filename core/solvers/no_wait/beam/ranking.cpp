#include "flowlab/solvers/no_wait/beam/ranking.hpp"

#include <bit>

#include "flowlab/solvers/no_wait/tuning.hpp"

namespace flowlab::no_wait {

Ranking::Ranking(Window& window, const Guide& guide)
    : window_(&window), guide_(guide), fines_(window.size()), options_(window.size() + 1) {
  if (guide.detours == nullptr) return;
  later_detours_ = *guide.detours;
  for (int position = window.size() - 2; position >= 0; --position) {
    for (Job job = 0; job < window.size(); ++job) {
      later_detours_[position][job] =
          std::min(later_detours_[position][job], later_detours_[position + 1][job]);
    }
  }
}

void Ranking::set_fines() {
  if (later_detours_.empty()) return;
  const auto& later = later_detours_[std::min(position_ + 1, window_->size() - 1)];
  for (Job job = 0; job < window_->size(); ++job) {
    const double detour = later[job] - later_detours_[0][job];
    fines_[job] = detour < infinity ? tuning::fine_per_detour * detour : 0;
    if (fines_[job] > 0) set_bit(fined_, job);
  }
}

void Ranking::rate_set(const States& states, int set) {
  const auto missing = states.missing(set);
  double unpaid = states.unpaid(set);
  for (std::size_t word = 0; word < missing.size(); ++word) {
    wanted_[word] |= missing[word];
    for (auto bits = missing[word] & fined_[word]; bits != 0; bits &= bits - 1) {
      unpaid += fines_[64 * word + std::countr_zero(bits)];
    }
  }
  const Cuts& cuts = window_->cuts();
  const Cuts::Mask open = cuts.holding(missing);
  for (int state = states.first(set); state < states.first(set + 1); ++state) {
    const Job last = states[state].job;
    offsets_[state] = states[state].cost + unpaid + cuts.owed(open, last);
    lowest_offsets_[last + 1] = std::min(lowest_offsets_[last + 1], offsets_[state]);
  }
}

bool Ranking::move_to(Pace& pace, int position, const States& states) {
  position_ = position;
  wanted_.assign(states.missing(0).size(), 0);
  fined_.assign(wanted_.size(), 0);
  set_fines();
  offsets_.resize(states.size());
  lowest_offsets_.assign(options_.size(), infinity);
  const double work_per_set = 10 + (2.0 + window_->cuts().size()) * wanted_.size();
  for (int set = 0; set < states.sets(); ++set) {
    if (set % 4096 == 4095 && !pace.spend(4096 * work_per_set)) return false;
    rate_set(states, set);
  }
  ahead_.assign(window_->stride(), infinity);
  for (Job job = 0; job < window_->size(); ++job) {
    if (has_bit(wanted_, job)) ahead_[job] = (*guide_.to_go)[position][job].costs[0] - fines_[job];
  }
  const double moving = position == 0 ? 0 : window_->move_to(position, guide_.precision);
  return pace.spend(moving + 20.0 * window_->size() + states.sets() % 4096 * work_per_set);
}

void Ranking::list_options_after(Job last, double limit, Sequence& room) {
  const Cuts& cuts = window_->cuts();
  std::vector<Option>& options = options_[last + 1];
  options.clear();
  if (last < 0) {
    for (Job job = 0; job < window_->size(); ++job) {
      const double cost = window_->entry(job);
      options.push_back({cost - cuts.rebate(last, job) + ahead_[job], cost, job});
    }
  } else {
    const Row row = window_->row(last);
    const auto& to_go = (*guide_.to_go)[position_];
    for (const Job job : jobs_below(row, ahead_, limit - lowest_offsets_[last + 1], room)) {
      const double key = row[job] + to_go[job].avoiding(last) - fines_[job];
      options.push_back({key, row[job] + cuts.rebate(last, job), job});
    }
  }
  std::ranges::sort(options, [](const Option& a, const Option& b) {
    return a.key < b.key || (a.key == b.key && a.job < b.job);
  });
}

bool Ranking::list_options(Pace& pace, double limit) {
  double work = 0;
  Sequence lasts;
  for (Job job = -1; job < window_->size(); ++job) {
    if (lowest_offsets_[job + 1] == infinity) continue;
    lasts.push_back(job);
    if (job >= 0) work += window_->work_for(job);
  }
#pragma omp parallel num_threads(pace.threads_for(work))
  {
    Sequence room(window_->stride());
#pragma omp for schedule(static)
    for (const Job last : lasts) list_options_after(last, limit, room);
  }
  for (const Job last : lasts) work += 30.0 * options(last).size();
  return pace.spend(work);
}

}  // namespace flowlab::no_wait
