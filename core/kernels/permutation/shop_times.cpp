#include "flowlab/kernels/permutation/shop_times.hpp"

#include <cmath>
#include <limits>
#include <numeric>
#include <optional>

namespace flowlab::permutation {
namespace {

bool model_learns(const Instance& instance) {
  return !instance.problem.learning.is_none() ||
         (!instance.setups.empty() && !instance.problem.setup_learning.is_none());
}

bool all_whole(const std::vector<double>& times) {
  return std::ranges::all_of(times, [](double time) { return time == std::floor(time); });
}

/// The latest due date, and at least 0, if the objective is a maximum tardiness that tails can give
/// exactly.
std::optional<double> last_due_date(const Instance& instance) {
  if (instance.problem.objective != Objective::max_tardiness || !all_whole(instance.due_dates))
    return std::nullopt;
  return std::max(0.0, std::ranges::max(instance.due_dates));
}

/// Entries after a table's last row, since run_each reads rows in blocks of 16 bytes.
constexpr std::size_t slack = 16;

/// From [machine][previous][next] to [previous][next][machine].
template <class To, class From>
std::vector<To> machines_last(const std::vector<From>& setups, std::size_t jobs,
                              std::size_t stride) {
  const std::size_t pairs = jobs * jobs;
  const std::size_t machines = setups.size() / pairs;
  std::vector<To> rows(setups.empty() ? 0 : pairs * stride + slack);
  for (std::size_t pair = 0; pair < pairs && machines > 0; ++pair) {
    for (std::size_t k = 0; k < machines; ++k) rows[pair * stride + k] = setups[k * pairs + pair];
  }
  return rows;
}

/// Whole rows fill 128-bit vectors.
template <class Time>
std::size_t padded(int machines) {
  const std::size_t block = std::is_integral_v<Time> ? 16 / sizeof(Time) : 1;
  return (machines + block - 1) / block * block;
}

template <class Time, class Row>
Time after_setup(Time free, Row setups, const double* factors, int machine) {
  if constexpr (std::is_same_v<Row, NoSetups>) return free;
  return free + ShopTimes<Time>::scaled(setups, factors, machine);
}

}  // namespace

double whole_horizon(const Instance& instance) {
  if (model_learns(instance) || instance.problem.sublots > 1 || !all_whole(instance.processing) ||
      !all_whole(instance.setups.wide()) || !all_whole(instance.release_dates)) {
    return std::numeric_limits<double>::infinity();
  }
  double horizon = instance.setups.empty() ? 0 : instance.jobs * instance.setups.largest();
  if (const auto last = last_due_date(instance))
    horizon += *last - std::min(0.0, std::ranges::min(instance.due_dates));
  if (!instance.release_dates.empty()) horizon += std::ranges::max(instance.release_dates);
  if (instance.problem.shop == Shop::blocking) {
    // A critical path goes back by at most one machine for each job.
    return horizon + (instance.jobs + instance.machines) * std::ranges::max(instance.processing);
  }
  if (instance.problem.shop != Shop::permutation) {
    return std::accumulate(instance.processing.begin(), instance.processing.end(), horizon);
  }
  // Each operation on a critical path is the first there of its job or of its machine.
  std::vector<double> longest_on_machine(instance.machines);
  for (Job job = 0; job < instance.jobs; ++job) {
    double longest = 0;
    for (int k = 0; k < instance.machines; ++k) {
      longest = std::max(longest, instance.time(job, k));
      longest_on_machine[k] = std::max(longest_on_machine[k], instance.time(job, k));
    }
    horizon += longest;
  }
  for (const double longest : longest_on_machine) horizon += longest;
  return horizon;
}

template <class Time>
ShopTimes<Time>::ShopTimes(const Instance& instance)
    : model(instance),
      shop(instance.problem.shop),
      jobs(instance.jobs),
      machines(instance.machines),
      stride(padded<Time>(machines)),
      has_setups(!instance.setups.empty()),
      has_releases(instance.shape().has_release_dates),
      makespan(instance.problem.objective == Objective::makespan),
      flowtime(instance.problem.objective == Objective::flowtime),
      has_tails((makespan || (whole && last_due_date(instance))) && shop != Shop::no_wait),
      last_due(has_tails ? last_due_date(instance).value_or(0) : 0),
      learns(model_learns(instance)),
      repeats_setups(has_setups && instance.problem.setup_every_sublot &&
                     instance.problem.sublots > 1),
      sublots_(instance.problem.sublots),
      setup_every_sublot_(instance.problem.setup_every_sublot),
      releases_(jobs),
      deliveries_(jobs),
      work_(jobs * stride + slack),
      work_before_(whole ? work_.size() : 0),
      work_after_(work_before_.size()),
      setups_(machines_last<std::uint8_t>(instance.setups.bytes(), jobs, stride)),
      wide_setups_(machines_last<Time>(instance.setups.wide(), jobs, stride)),
      learning_(instance.problem.learning, whole ? 0 : (jobs + 1) * sublots_, machines),
      setup_learning_(instance.problem.setup_learning,
                      whole || !has_setups ? 0 : (jobs + 1) * sublots_, machines) {
  for (Job job = 0; job < jobs; ++job) {
    const std::size_t row = job * stride;
    releases_[job] = instance.release(job);
    if (has_tails && !makespan) deliveries_[job] = last_due - instance.due_dates[job];
    for (int k = 0; k < machines; ++k) work_[row + k] = instance.time(job, k) / sublots_;
    for (std::size_t k = 1; whole && k < stride; ++k) {
      work_before_[row + k] = work_before_[row + k - 1] + work_[row + k - 1];
      const std::size_t mirrored = row + stride - k;
      work_after_[mirrored - 1] = work_after_[mirrored] + work_[mirrored];
    }
  }
  if (std::ranges::all_of(work_,
                          [](double time) { return time < 256 && time == std::floor(time); }))
    work_bytes_.assign(work_.begin(), work_.end());
}

// head[k] = max(head[k] + setup[k], head[k - 1]) + work[k]; a blocked job stays until the next
// machine is ready, and one that may not wait starts late enough for all.
template <class Time>
void ShopTimes<Time>::advance(const Time* head, Job previous, Job job, int position,
                              Time* result) const {
  for (int sublot = 0; sublot < sublots(); ++sublot, head = result) {
    const auto run = [&](auto setups) {
      const Time* times = work(job);
      const double* factors = learning(position, sublot);
      const double* setup_factors = setup_learning(position, sublot);
      const auto ready = [&](int k) { return after_setup(head[k], setups, setup_factors, k); };
      const auto time = [&](int k) { return scaled(times, factors, k); };
      Time end = release(job);
      if (shop == Shop::permutation) {
        for (int k = 0; k < machines; ++k) result[k] = end = std::max(ready(k), end) + time(k);
      } else if (shop == Shop::blocking) {
        end = std::max(end, ready(0));
        for (int k = 0; k + 1 < machines; ++k)
          result[k] = end = std::max<Time>(end + time(k), ready(k + 1));
        result[machines - 1] = end + time(machines - 1);
      } else {
        Time passed = 0;
        for (int k = 0; k < machines; passed += time(k++)) {
          end = std::max<Time>(end, std::max(ready(k), passed) - passed);
        }
        for (int k = 0; k < machines; ++k) result[k] = end += time(k);
      }
    };
    if (!sets_up(sublot)) run(NoSetups{});
    if (sets_up(sublot)) with_setups([&](auto rows) { run(rows(previous, job)); });
  }
}

// tail[k] = work[k] + max(next setup[k] + tail[k], tail[k + 1]); with blocking, the start on k also
// frees machine k - 1 for the next job.
template <class Time>
void ShopTimes<Time>::retreat(const Time* tail, Job previous, Job job, Job next, int position,
                              Time* result) const {
  for (int sublot = sublots() - 1; sublot >= 0; --sublot, tail = result) {
    const auto run = [&](auto setups) {
      const Time* times = work(job);
      const double* factors = learning(position, sublot);
      const double* setup_factors = setup_learning(position, sublot + 1);
      Time rest = delivery(job);
      const auto behind = [&](int k) { return after_setup(tail[k], setups, setup_factors, k); };
      const bool blocks = shop == Shop::blocking;
      for (int k = machines - 1; k >= 0; --k) {
        rest = std::max(behind(k), rest) + scaled(times, factors, k);
        result[k] = blocks && k > 0 ? std::max(rest, behind(k - 1)) : rest;
      }
    };
    const bool last = sublot == sublots() - 1;
    if (last ? next == no_job : !setup_every_sublot_) {
      run(NoSetups{});
    } else {
      with_setups([&](auto rows) { run(last ? rows(job, next) : rows(previous, job)); });
    }
  }
}

template <class Time>
Time ShopTimes<Time>::join(const Time* head, Job previous, Job next, int position,
                           const Time* tail) const {
  if (next == no_job) return head[machines - 1];
  return with_setups([&](auto rows) {
    const auto setups = rows(previous, next);
    const double* factors = setup_learning(position, 0);
    Time longest = 0;
    for (int k = 0; k < machines; ++k) {
      longest = std::max<Time>(longest, after_setup(head[k], setups, factors, k) + tail[k]);
    }
    return longest;
  });
}

template class ShopTimes<std::uint16_t>;
template class ShopTimes<std::uint32_t>;
template class ShopTimes<double>;

}  // namespace flowlab::permutation
