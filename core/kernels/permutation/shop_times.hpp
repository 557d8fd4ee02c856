#pragma once

#include <algorithm>
#include <cstdint>
#include <tuple>
#include <type_traits>
#include <vector>

#include "flowlab/model/job_cost.hpp"

/// The kernels of the permutation shop and of the shops that only delay its jobs further: blocking,
/// and no-wait where its own kernels do not apply. They count time in the narrowest exact type.
namespace flowlab::permutation {

/// One of something for each type that time is counted in.
template <template <class> class Thing>
using ByTime = std::tuple<Thing<std::uint16_t>, Thing<std::uint32_t>, Thing<double>>;

/// No makespan is longer than this, even with delivery times. Infinite unless every actual time is
/// a whole number.
double whole_horizon(const Instance& instance);

/// Calls `use` with a zero of the instance's time type.
template <class Use>
auto with_time_type(const Instance& instance, const Use& use) {
  const double horizon = whole_horizon(instance);
  if (horizon < UINT16_MAX && instance.jobs < UINT16_MAX) return use(std::uint16_t{});
  if (horizon < INT32_MAX) return use(std::uint32_t{});
  return use(0.0);
}

/// Stands for the next job of the last one.
inline constexpr Job no_job = -1;

/// The job whose setup row applies at `position`: the first job follows itself.
inline Job job_before(SequenceView order, int position) { return order[std::max(position - 1, 0)]; }

/// A row of setups in a shop that has none.
struct NoSetups {
  NoSetups operator()(Job /*previous*/, Job /*next*/) const { return {}; }
};

template <class Stored>
struct SetupRows {
  const Stored* times;
  std::size_t jobs;
  std::size_t stride;
  const Stored* operator()(Job previous, Job next) const {
    return times + (previous * jobs + next) * stride;
  }
};

/// An instance's times as rows of one entry per machine, padded with zeros to `stride`.
///
/// A head holds when each machine is free after a prefix of the order. A tail holds, for each
/// machine, the time from the start of a suffix's first job there, after its setup, to the end of
/// all work.
template <class Time>
class ShopTimes {
 public:
  /// Whole types serve only models without learning or sublots.
  static constexpr bool whole = std::is_integral_v<Time>;

  explicit ShopTimes(const Instance& instance);

  int sublots() const { return whole ? 1 : sublots_; }
  bool sets_up(int sublot) const { return sublot == 0 || setup_every_sublot_; }

  Time release(Job job) const { return releases_[job]; }
  /// The maximum tardiness is a makespan, less `last_due`, if each job needs this long after its
  /// completion. 0 for the makespan itself.
  Time delivery(Job job) const { return deliveries_[job]; }
  /// The objective once `job` has completed.
  double add_cost(double so_far, Job job, Time completion) const {
    return add_completion(model, so_far, job, completion);
  }

  /// Of one sublot, before learning.
  const Time* work(Job job) const { return &work_[job * stride]; }
  /// The same, where all are whole and below 256.
  bool has_work_bytes() const { return !work_bytes_.empty(); }
  const std::uint8_t* work_bytes(Job job) const { return &work_bytes_[job * stride]; }
  /// The sums of the job's work on the machines before each one, and after. Whole types only.
  const Time* work_before(Job job) const { return &work_before_[job * stride]; }
  const Time* work_after(Job job) const { return &work_after_[job * stride]; }

  /// The curves' factors, up to one position past the last. Null for whole types.
  const double* learning(int position, int sublot) const {
    return whole ? nullptr : learning_.row(position * sublots_ + sublot);
  }
  const double* setup_learning(int position, int sublot) const {
    return whole || !has_setups ? nullptr : setup_learning_.row(position * sublots_ + sublot);
  }

  /// Calls `use` with a function from (previous, next) to that pair's row of setups.
  template <class Use>
  auto with_setups(const Use& use) const {
    const auto count = static_cast<std::size_t>(jobs);
    if (!has_setups) return use(NoSetups{});
    if (wide_setups_.empty()) return use(SetupRows<std::uint8_t>{setups_.data(), count, stride});
    return use(SetupRows<Time>{wide_setups_.data(), count, stride});
  }

  /// The actual time of a row's entry.
  template <class Stored>
  static Time scaled(const Stored* row, const double* factors, int machine) {
    if constexpr (whole) return row[machine];
    return row[machine] * factors[machine];
  }
  static Time scaled(NoSetups /*row*/, const double* /*factors*/, int /*machine*/) { return 0; }

  /// The head after `job` runs at `position`. `head` and `result` may be the same row.
  void advance(const Time* head, Job previous, Job job, int position, Time* result) const;

  /// The tail of `job` at `position`, given that of `next`.
  void retreat(const Time* tail, Job previous, Job job, Job next, int position, Time* result) const;

  /// The makespan when `next`, at `position` and with this tail, follows `previous`.
  Time join(const Time* head, Job previous, Job next, int position, const Time* tail) const;

  const Instance& model;
  const Shop shop;
  const int jobs;
  const int machines;
  const std::size_t stride;
  const bool has_setups;
  const bool has_releases;
  const bool makespan;
  const bool flowtime;
  /// Whether the objective follows from a head and a tail.
  const bool has_tails;
  const Time last_due;
  /// Whether a job's times depend on its position.
  const bool learns;
  /// Whether a tail depends on the job before it.
  const bool repeats_setups;

 private:
  int sublots_;
  bool setup_every_sublot_;
  std::vector<Time> releases_;
  std::vector<Time> deliveries_;
  std::vector<Time> work_;
  std::vector<std::uint8_t> work_bytes_;
  std::vector<Time> work_before_;
  std::vector<Time> work_after_;
  /// [previous][next][machine]; at most one of the two is not empty.
  std::vector<std::uint8_t> setups_;
  std::vector<Time> wide_setups_;
  FactorTable learning_;
  FactorTable setup_learning_;
};

}  // namespace flowlab::permutation
