#include "flowlab/kernels/no_wait/fast_arcs.hpp"

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "flowlab/kernels/no_wait/arc_rows.simd.cpp"
#include <hwy/foreach_target.h>
#include <hwy/highway.h>

HWY_BEFORE_NAMESPACE();
namespace flowlab::HWY_NAMESPACE {
namespace hn = hwy::HWY_NAMESPACE;

HWY_INLINE double gap_across_machines(const ArcRows& data, std::size_t previous, std::size_t next,
                                      std::size_t position) {
  const hn::CappedTag<double, ArcRows::widest> d;
  const hn::Rebind<std::uint8_t, decltype(d)> bytes;
  const hn::Rebind<std::int32_t, decltype(d)> integers;
  const auto entering = hn::Set(d, data.learning[position]);
  const auto leaving = hn::Set(d, data.learning[position - 1]);
  const double* next_tails = &data.tails[next * data.stride];
  const double* previous_tails = &data.tails[previous * data.stride + 1];
  const double* setup_factors = &data.setup_learning[position * data.stride];
  const std::uint8_t* setups = data.setup_row(previous, next);
  auto longest = hn::Zero(d);
  std::size_t k = 0;
  do {
    const auto excess = hn::Sub(hn::Mul(entering, hn::LoadU(d, next_tails + k)),
                                hn::Mul(leaving, hn::LoadU(d, previous_tails + k)));
    const auto setup = hn::PromoteTo(d, hn::PromoteTo(integers, hn::LoadU(bytes, setups + k)));
    longest = hn::Max(longest, hn::Add(excess, hn::Mul(hn::LoadU(d, setup_factors + k), setup)));
  } while ((k += hn::Lanes(d)) < static_cast<std::size_t>(data.machines));
  return hn::GetLane(hn::MaxOfLanes(d, longest));
}

double one_gap(const ArcRows& data, Job previous, Job next, int position) {
  return gap_across_machines(data, previous, next, position);
}

void gaps_at(const ArcRows& data, const Job* order, std::span<const int> positions,
             double* HWY_RESTRICT gaps) {
  for (const int r : positions) gaps[r] = gap_across_machines(data, order[r - 1], order[r], r);
}

ArcRows::Kernels gap_kernels() { return {one_gap, gaps_at}; }

}  // namespace flowlab::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace flowlab {

HWY_EXPORT(gap_kernels);

ArcRows::Kernels ArcRows::widest_kernels() { return HWY_DYNAMIC_DISPATCH(gap_kernels)(); }

}  // namespace flowlab
#endif
