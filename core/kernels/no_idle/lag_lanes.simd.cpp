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
  const V less = hn::LoadU(d, spent);
  if constexpr (sizeof(Time) == 2) {
    return hn::Add(hn::SaturatedSub(lag, less), hn::LoadU(d, added));
  } else {
    return hn::Add(hn::Max(lag, less), hn::Sub(hn::LoadU(d, added), less));
  }
}

template <class D, class V>
HWY_INLINE std::uint32_t total(D d, V lags) {
  if constexpr (sizeof(hn::TFromD<D>) == 2 && HWY_TARGET != HWY_SCALAR) {
    const hn::Repartition<std::uint32_t, D> wide;
    const auto two = hn::BitCast(wide, lags);
    return total(wide, hn::Add(hn::And(two, hn::Set(wide, 0xffff)), hn::ShiftRight<16>(two)));
  } else {
    return hn::GetLane(hn::SumOfLanes(d, lags));
  }
}

template <class Time>
void scan_lags(const PairTimes<Time>& times, SequenceView order, SequenceView block,
               Time* HWY_RESTRICT tails, std::uint32_t* HWY_RESTRICT makespans) {
  const hn::CappedTag<Time, 64 / sizeof(Time)> d;
  const std::size_t lanes = hn::Lanes(d);
  const std::size_t stride = times.stride;
  const std::size_t count = order.size();
  std::fill_n(makespans, count + 1, 0);
  for (int pair = 0; pair < times.pairs; pair += lanes) {
    const Time* rows = &times.first_times[pair];
    auto tail = hn::Zero(d);
    hn::Store(tail, d, tails + count * lanes);
    for (std::size_t i = count; i-- > 0;) {
      const Time* row = rows + order[i] * stride;
      tail = shifted(d, tail, row + 1, row);
      hn::Store(tail, d, tails + i * lanes);
    }
    auto head = hn::Zero(d);
    const Time* own = rows + block[0] * stride;
    for (std::size_t slot = 0; slot <= count; ++slot) {
      auto with_block = shifted(d, head, own, own + 1);
      for (const Job job : block.subspan(1)) {
        with_block = shifted(d, with_block, rows + job * stride, rows + job * stride + 1);
      }
      makespans[slot] += total(d, hn::Max(with_block, hn::Load(d, tails + slot * lanes)));
      const Time* row = slot < count ? rows + order[slot] * stride : own;
      head = shifted(d, head, row, row + 1);
    }
  }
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
