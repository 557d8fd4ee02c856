#include "flowlab/kernels/no_wait/slot_bounds.hpp"

#include <algorithm>

#include "flowlab/kernels/no_wait/gap_screen.hpp"

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "flowlab/kernels/no_wait/slot_bounds.simd.cpp"
#include <hwy/foreach_target.h>
#include <hwy/highway.h>

HWY_BEFORE_NAMESPACE();
namespace flowlab::HWY_NAMESPACE {
namespace hn = hwy::HWY_NAMESPACE;

using Doubles = hn::CappedTag<double, GapScreen::tile>;

void add_estimates_kernel(const double* base, double unit, const double* weights,
                          const std::int16_t* estimates, int count, double* bounds) {
  const Doubles d;
  const hn::Rebind<std::int32_t, Doubles> integers;
  for (int i = 0; i < count; i += hn::Lanes(d)) {
    const auto words = hn::LoadU(hn::Rebind<std::int16_t, Doubles>(), estimates + i);
    const auto least = hn::Sub(hn::PromoteTo(integers, words), hn::Set(integers, GapScreen::slack));
    const auto scale = hn::Mul(hn::Set(d, unit), hn::LoadU(d, weights + i));
    hn::StoreU(hn::Add(hn::LoadU(d, base + i), hn::Mul(scale, hn::PromoteTo(d, least))), d,
               bounds + i);
  }
}

double lowest_kernel(const double* bounds, std::size_t count) {
  const Doubles d;
  auto lowest = hn::Set(d, bounds[0]);
  std::size_t i = 0;
  for (; i + hn::Lanes(d) <= count; i += hn::Lanes(d)) {
    lowest = hn::Min(lowest, hn::LoadU(d, bounds + i));
  }
  double result = hn::GetLane(hn::MinOfLanes(d, lowest));
  for (; i < count; ++i) result = std::min(result, bounds[i]);
  return result;
}

std::size_t next_within_kernel(const double* bounds, std::size_t count, std::size_t i,
                               double limit) {
  const Doubles d;
  while (i + hn::Lanes(d) <= count &&
         hn::AllFalse(d, hn::Le(hn::LoadU(d, bounds + i), hn::Set(d, limit)))) {
    i += hn::Lanes(d);
  }
  while (i < count && bounds[i] > limit) ++i;
  return i;
}

}  // namespace flowlab::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace flowlab {

HWY_EXPORT(add_estimates_kernel);
HWY_EXPORT(lowest_kernel);
HWY_EXPORT(next_within_kernel);

void add_estimates(const double* base, double unit, const double* weights,
                   const std::int16_t* estimates, int count, double* bounds) {
  HWY_DYNAMIC_DISPATCH(add_estimates_kernel)(base, unit, weights, estimates, count, bounds);
}

double lowest_bound(std::span<const double> bounds) {
  return HWY_DYNAMIC_DISPATCH(lowest_kernel)(bounds.data(), bounds.size());
}

int next_within(std::span<const double> bounds, int from, double limit) {
  return static_cast<int>(
      HWY_DYNAMIC_DISPATCH(next_within_kernel)(bounds.data(), bounds.size(), from, limit));
}

}  // namespace flowlab
#endif
