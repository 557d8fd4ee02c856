#include "flowlab/kernels/permutation/job_lanes.hpp"

#include <limits>

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "flowlab/kernels/permutation/job_lanes.simd.cpp"
#include <hwy/foreach_target.h>
#include <hwy/highway.h>

HWY_BEFORE_NAMESPACE();
namespace flowlab::permutation::HWY_NAMESPACE {
namespace hn = hwy::HWY_NAMESPACE;

// All lanes walk the whole order together. A lane gives its own job no work, which leaves heads and
// tails as they are, and from there on it counts positions from one less. With blocking, even a
// job without work would move the others on, so there a lane keeps its rows instead.

/// The learning factors of a position, and of the one before for the lanes that are past their job.
struct ShiftedFactors {
  template <class Time>
  ShiftedFactors(const ShopTimes<Time>& times, int position, int sublot)
      : here(times.learning(position, sublot)),
        earlier(times.learning(std::max(position - 1, 0), sublot)) {}

  template <class D, class V, class Mask>
  HWY_INLINE V scale(D d, V work, Mask past, int k) const {
    if constexpr (hwy::IsFloat<hn::TFromD<D>>()) {
      return hn::Mul(work, hn::IfThenElse(past, hn::Set(d, earlier[k]), hn::Set(d, here[k])));
    } else {
      return work;
    }
  }

  const double* here;
  const double* earlier;
};

/// Row i of `tails` is the tail from gap i on, one position later to make room for the job.
template <bool blocks, class D, class V, class Time>
HWY_INLINE void fill_tails(D d, const ShopTimes<Time>& times, SequenceView order, V removed,
                           Time* tails) {
  const std::size_t lanes = hn::Lanes(d);
  const int machines = times.machines;
  const std::size_t row = machines * lanes;
  std::fill_n(tails + order.size() * row, row, Time{0});
  for (int i = static_cast<int>(order.size()) - 1; i >= 0; --i) {
    const auto own = hn::Eq(removed, hn::Set(d, i));
    const auto past = hn::Lt(removed, hn::Set(d, i));
    const Time* work = times.work(order[i]);
    Time* tail = tails + i * row;
    const Time* behind = tail + row;
    for (int sublot = times.sublots() - 1; sublot >= 0; --sublot, behind = tail) {
      const ShiftedFactors factors(times, i + 1, sublot);
      V rest = hn::Zero(d);
      for (int k = machines - 1; k >= 0; --k) {
        V time = factors.scale(d, hn::Set(d, work[k]), past, k);
        if constexpr (!blocks) time = hn::IfThenZeroElse(own, time);
        rest = hn::Add(hn::Max(rest, hn::Load(d, behind + k * lanes)), time);
        const V freed =
            blocks ? hn::Max(rest, hn::Load(d, behind + std::max(k - 1, 0) * lanes)) : rest;
        hn::Store(blocks ? hn::IfThenElse(own, hn::Load(d, behind + k * lanes), freed) : rest, d,
                  tail + k * lanes);
      }
    }
  }
}

/// The makespan with each lane's job in gap i. Then moves `head` over the job there, `work`.
/// The two share a loop because each alone would wait for its own chain of machines.
template <bool blocks, class D, class V, class Time>
HWY_INLINE V score_gap(D d, const ShopTimes<Time>& times, int i, V removed, const Time* work,
                       const Time* moved_work, const Time* tail, Time* head, Time* moved_head) {
  const std::size_t lanes = hn::Lanes(d);
  const int machines = times.machines;
  const auto own = hn::Eq(removed, hn::Set(d, i));
  const auto past = hn::Lt(removed, hn::Set(d, i));
  V longest = hn::Zero(d);
  for (int sublot = 0; sublot < times.sublots(); ++sublot) {
    const ShiftedFactors factors(times, i, sublot);
    V end = hn::Zero(d);
    V moved_end = hn::Zero(d);
    // Earlier sublots end no later than the last, so they never set the maximum.
    const Time* moved_free = sublot == 0 ? head : moved_head;
    // Starts a job on machine k, and with blocking keeps it there until the next machine is free.
    const auto leave = [&](V arrival, const Time* free, V time, int k) HWY_ATTR {
      if constexpr (!blocks) return hn::Add(hn::Max(arrival, hn::Load(d, free + k * lanes)), time);
      return hn::Max(hn::Add(arrival, time),
                     hn::Load(d, free + std::min(k + 1, machines - 1) * lanes));
    };
    if constexpr (blocks) {
      end = hn::Load(d, head);
      moved_end = hn::Load(d, moved_free);
    }
    for (int k = 0; k < machines; ++k) {
      const std::size_t at = k * lanes;
      moved_end =
          leave(moved_end, moved_free, factors.scale(d, hn::Load(d, moved_work + at), past, k), k);
      if (times.sublots() > 1) hn::Store(moved_end, d, moved_head + at);
      longest = hn::Max(longest, hn::Add(moved_end, hn::Load(d, tail + at)));
      V time = factors.scale(d, hn::Set(d, work[k]), past, k);
      if constexpr (!blocks) time = hn::IfThenZeroElse(own, time);
      end = leave(end, head, time, k);
      hn::Store(blocks ? hn::IfThenElse(own, hn::Load(d, head + at), end) : end, d, head + at);
    }
  }
  return longest;
}

template <bool blocks, class Time>
void scan_jobs_in(const ShopTimes<Time>& times, SequenceView order, std::span<const int> positions,
                  Time* scratch, Time* makespans, Time* lowest) {
  const hn::ScalableTag<Time> d;
  const std::size_t lanes = hn::Lanes(d);
  const std::size_t row = times.machines * lanes;
  const int count = static_cast<int>(order.size());
  Time* head = scratch;
  Time* moved_work = scratch + row;
  Time* moved_head = scratch + 2 * row;
  Time* tails = scratch + 3 * row;
  for (std::size_t lane = 0; lane < lanes; ++lane) {
    const int position = positions[std::min(lane, positions.size() - 1)];
    const Time* work = times.work(order[position]);
    for (int k = 0; k < times.machines; ++k) moved_work[k * lanes + lane] = work[k];
    lowest[lane] = position;
  }
  const auto removed = hn::Load(d, lowest);
  fill_tails<blocks>(d, times, order, removed, tails);
  std::fill_n(head, row, Time{0});
  auto least = hn::Set(d, std::numeric_limits<Time>::max());
  for (int i = 0; i <= count; ++i) {
    const Time* work = times.work(order[std::min(i, count - 1)]);
    const auto makespan = score_gap<blocks>(d, times, i, removed, work, moved_work, tails + i * row,
                                            head, moved_head);
    hn::Store(makespan, d, makespans + i * lanes);
    least = hn::Min(least, makespan);
  }
  hn::Store(least, d, lowest);
}

template <class Time>
void scan_jobs(const ShopTimes<Time>& times, SequenceView order, std::span<const int> positions,
               Time* scratch, Time* makespans, Time* lowest) {
  const auto scan =
      times.shop == Shop::blocking ? scan_jobs_in<true, Time> : scan_jobs_in<false, Time>;
  scan(times, order, positions, scratch, makespans, lowest);
}

template <class Time>
JobLanes<Time> job_kernel_for() {
  return {static_cast<int>(hn::Lanes(hn::ScalableTag<Time>())), scan_jobs<Time>};
}

ByTime<JobLanes> job_kernels() {
  return {job_kernel_for<std::uint16_t>(), job_kernel_for<std::uint32_t>(),
          job_kernel_for<double>()};
}

}  // namespace flowlab::permutation::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace flowlab::permutation {

HWY_EXPORT(job_kernels);

ByTime<JobLanes> job_lanes() { return HWY_DYNAMIC_DISPATCH(job_kernels)(); }

}  // namespace flowlab::permutation
#endif
