#include "flowlab/kernels/no_idle/lag_lanes.hpp"

#include <algorithm>

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "flowlab/kernels/no_idle/lag_lanes.simd.cpp"
#include <hwy/foreach_target.h>
#include <hwy/highway.h>

HWY_BEFORE_NAMESPACE();
namespace flowlab::no_idle::HWY_NAMESPACE {
namespace hn = hwy::HWY_NAMESPACE;

/// max(lag - spent, 0) + added
template <class D, class V, class Time>
HWY_INLINE V shifted(D d, V lag, const Time* spent, const Time* added) {
  const V less = hn::Load(d, spent);
  if constexpr (sizeof(Time) == 2) {
    return hn::Add(hn::SaturatedSub(lag, less), hn::Load(d, added));
  } else {
    return hn::Add(hn::Max(lag, less), hn::Sub(hn::Load(d, added), less));
  }
}

/// Adds the sums of two vectors' lanes to two makespans, which share the slow sum across lanes.
template <class D, class V>
HWY_INLINE void add_totals([[maybe_unused]] D d, V lags, V other_lags, std::uint32_t& makespan,
                           std::uint32_t& other_makespan) {
#if HWY_TARGET == HWY_SCALAR
  makespan += hn::GetLane(lags);
  other_makespan += hn::GetLane(other_lags);
#else
  const hn::Repartition<std::uint32_t, D> wide;
  const hn::Repartition<std::uint64_t, D> both;
  const auto widened = [&](V vector) HWY_ATTR {
    const auto lanes = hn::BitCast(wide, vector);
    if constexpr (sizeof(hn::TFromD<D>) == 4) return lanes;
    return hn::Add(hn::And(lanes, hn::Set(wide, 0xffff)), hn::ShiftRight<16>(lanes));
  };
  const auto first = widened(lags);
  const auto second = widened(other_lags);
  const auto mixed =
      hn::Add(hn::InterleaveLower(wide, first, second), hn::InterleaveUpper(wide, first, second));
  const std::uint64_t sums = hn::GetLane(hn::SumOfLanes(both, hn::BitCast(both, mixed)));
  makespan += static_cast<std::uint32_t>(sums);
  other_makespan += sums >> 32;
#endif
}

HWY_INLINE int earliest_lowest(const std::uint32_t* makespans, std::size_t count) {
  std::uint32_t lowest = UINT32_MAX;
  for (std::size_t slot = 0; slot < count; ++slot) lowest = std::min(lowest, makespans[slot]);
  const hn::ScalableTag<std::uint32_t> d;
  std::size_t slot = 0;
  for (; slot + hn::Lanes(d) <= count; slot += hn::Lanes(d)) {
    const auto found =
        hn::FindFirstTrue(d, hn::Eq(hn::LoadU(d, makespans + slot), hn::Set(d, lowest)));
    if (found >= 0) return static_cast<int>(slot + found);
  }
  while (makespans[slot] != lowest) ++slot;
  return static_cast<int>(slot);
}

/// Each head waits for the one before, and so does each tail. So the two run side by side from the
/// ends, and past the middle each is joined with what the other has left in `lags`.
template <class Time>
int scan_lags(const PairTimes<Time>& times, SequenceView order, SequenceView block,
              Time* HWY_RESTRICT lags, std::uint32_t* HWY_RESTRICT makespans) {
  const hn::CappedTag<Time, 64 / sizeof(Time)> d;
  const std::size_t lanes = hn::Lanes(d);
  const std::size_t stride = times.stride;
  std::fill_n(makespans, order.size() + 1, 0);
  for (int pair = 0; pair < times.pairs; pair += lanes) {
    const Time* rows = times.times + pair;
    const auto after = [&](auto head, Job job) HWY_ATTR {
      const Time* row = rows + 2 * stride * job;
      return shifted(d, head, row, row + stride);
    };
    const auto scan = [&](const auto& after_block) HWY_ATTR {
      auto head = hn::Zero(d);
      auto tail = hn::Zero(d);
      std::size_t front = 0;
      std::size_t back = order.size();
      const auto advance = [&]() HWY_ATTR {
        head = after(head, order[front++]);
        const Time* row = rows + 2 * stride * order[--back];
        tail = shifted(d, tail, row + stride, row);
      };
      for (std::size_t steps = (order.size() + 1) / 2; steps > 0; --steps) {
        hn::Store(head, d, lags + front * lanes);
        hn::Store(tail, d, lags + back * lanes);
        advance();
      }
      if (front == back) {
        add_totals(d, hn::Max(after_block(head), tail), hn::Zero(d), makespans[front],
                   makespans[back]);
        if (back == 0) return;
        advance();
      }
      for (;; advance()) {
        add_totals(d, hn::Max(after_block(head), hn::Load(d, lags + front * lanes)),
                   hn::Max(after_block(hn::Load(d, lags + back * lanes)), tail), makespans[front],
                   makespans[back]);
        if (back == 0) return;
      }
    };
    if (block.size() == 1) {
      scan([&, job = block[0]](auto head) HWY_ATTR { return after(head, job); });
    } else {
      scan([&](auto head) HWY_ATTR {
        for (const Job job : block) head = after(head, job);
        return head;
      });
    }
  }
  return earliest_lowest(makespans, order.size() + 1);
}

std::tuple<LagKernel<std::uint16_t>, LagKernel<std::uint32_t>> lag_kernels() {
  return {scan_lags<std::uint16_t>, scan_lags<std::uint32_t>};
}

}  // namespace flowlab::no_idle::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace flowlab::no_idle {

HWY_EXPORT(lag_kernels);

std::tuple<LagKernel<std::uint16_t>, LagKernel<std::uint32_t>> lag_lanes() {
  return HWY_DYNAMIC_DISPATCH(lag_kernels)();
}

}  // namespace flowlab::no_idle
#endif
