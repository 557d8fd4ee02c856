#include "flowlab/kernels/no_wait/fast_arcs.hpp"

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "flowlab/kernels/no_wait/arc_rows.simd.cpp"
#include <hwy/foreach_target.h>
#include <hwy/highway.h>

HWY_BEFORE_NAMESPACE();
namespace flowlab::HWY_NAMESPACE {
namespace hn = hwy::HWY_NAMESPACE;

double gap_across_machines(const ArcRows& data, Job previous, Job next, int position) {
  const hn::CappedTag<double, ArcRows::widest> d;
  const hn::Rebind<std::uint8_t, decltype(d)> bytes;
  const hn::Rebind<std::int32_t, decltype(d)> integers;
  const auto entering = hn::Set(d, data.learning[position]);
  const auto leaving = hn::Set(d, data.learning[position - 1]);
  const double* next_tails = &data.tails[next * data.stride];
  const double* previous_tails = &data.tails[previous * data.stride + 1];
  const double* setup_factors = &data.setup_learning[position * data.stride];
  const std::size_t pair = data.jobs_with_setups == 0 ? 0 : previous * data.jobs_with_setups + next;
  const std::uint8_t* setups = &data.setups[pair * data.machines];
  auto longest = hn::Zero(d);
  for (int k = 0; k < data.machines; k += static_cast<int>(hn::Lanes(d))) {
    const auto excess = hn::Sub(hn::Mul(entering, hn::LoadU(d, next_tails + k)),
                                hn::Mul(leaving, hn::LoadU(d, previous_tails + k)));
    const auto setup = hn::PromoteTo(d, hn::PromoteTo(integers, hn::LoadU(bytes, setups + k)));
    longest = hn::Max(longest, hn::Add(excess, hn::Mul(hn::LoadU(d, setup_factors + k), setup)));
  }
  return hn::GetLane(hn::MaxOfLanes(d, longest));
}

ArcRows::Kernel gap_kernel() { return gap_across_machines; }

}  // namespace flowlab::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace flowlab {

HWY_EXPORT(gap_kernel);

ArcRows::Kernel ArcRows::widest_kernel() { return HWY_DYNAMIC_DISPATCH(gap_kernel)(); }

}  // namespace flowlab
#endif
