#include "flowlab/kernels/no_idle/lag_lanes.hpp"

#include <algorithm>
#include <cstring>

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
template <class D, class Time>
HWY_INLINE void add_totals(D d, const Time* lags, std::uint32_t* makespans) {
#if HWY_TARGET == HWY_SCALAR
  for (std::size_t i = 0; i < 2 * hn::Lanes(d); ++i) makespans[i] += lags[i];
#else
  const hn::Repartition<std::uint32_t, D> wide;
  const hn::Repartition<std::uint64_t, D> both;
  const auto widened = [&](const Time* vector) HWY_ATTR {
    const auto lanes = hn::BitCast(wide, hn::Load(d, vector));
    if constexpr (sizeof(Time) == 4) return lanes;
    return hn::Add(hn::And(lanes, hn::Set(wide, 0xffff)), hn::ShiftRight<16>(lanes));
  };
  const auto first = widened(lags);
  const auto second = widened(lags + hn::Lanes(d));
  const auto mixed =
      hn::Add(hn::InterleaveLower(wide, first, second), hn::InterleaveUpper(wide, first, second));
  std::uint64_t sums = 0;
  std::memcpy(&sums, makespans, sizeof sums);
  sums += hn::GetLane(hn::SumOfLanes(both, hn::BitCast(both, mixed)));
  std::memcpy(makespans, &sums, sizeof sums);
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

template <class Time>
int scan_lags(const PairTimes<Time>& times, SequenceView order, SequenceView block,
              Time* HWY_RESTRICT lags, std::uint32_t* HWY_RESTRICT makespans) {
  const hn::CappedTag<Time, 64 / sizeof(Time)> d;
  const std::size_t lanes = hn::Lanes(d);
  const std::size_t stride = times.stride;
  const std::size_t count = order.size();
  std::fill_n(makespans, count + 2, 0);
  for (int pair = 0; pair < times.pairs; pair += lanes) {
    const Time* rows = times.times + pair;
    const auto after = [&](auto head, Job job) HWY_ATTR {
      const Time* row = rows + 2 * stride * job;
      return shifted(d, head, row, row + stride);
    };
    auto tail = hn::Zero(d);
    hn::Store(tail, d, lags + count * lanes);
    hn::Store(tail, d, lags + (count + 1) * lanes);
    for (std::size_t i = count; i-- > 0;) {
      const Time* row = rows + 2 * stride * order[i];
      tail = shifted(d, tail, row + stride, row);
      hn::Store(tail, d, lags + i * lanes);
    }
    const auto join = [&](const auto& after_block) HWY_ATTR {
      auto head = hn::Zero(d);
      for (std::size_t slot = 0;; head = after(head, order[slot++])) {
        hn::Store(hn::Max(after_block(head), hn::Load(d, lags + slot * lanes)), d,
                  lags + slot * lanes);
        // Sums trail behind, so that they fill the time in which each head waits for the last.
        if (slot % 2 == 1) add_totals(d, lags + (slot - 1) * lanes, makespans + slot - 1);
        if (slot == count) break;
      }
      if (count % 2 == 0) add_totals(d, lags + count * lanes, makespans + count);
    };
    if (block.size() == 1) {
      join([&, job = block[0]](auto head) HWY_ATTR { return after(head, job); });
    } else {
      join([&](auto head) HWY_ATTR {
        for (const Job job : block) head = after(head, job);
        return head;
      });
    }
  }
  return earliest_lowest(makespans, count + 1);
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
