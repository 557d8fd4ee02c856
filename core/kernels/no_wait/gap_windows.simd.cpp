#include "flowlab/kernels/no_wait/gap_windows.hpp"

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "flowlab/kernels/no_wait/gap_windows.simd.cpp"
#include <hwy/foreach_target.h>
#include <hwy/highway.h>

HWY_BEFORE_NAMESPACE();
namespace flowlab::HWY_NAMESPACE {
namespace hn = hwy::HWY_NAMESPACE;

void fill_window(const ArcCosts& arcs, Job previous, Job next, const double* learning,
                 const double* setup_learning, double* HWY_RESTRICT gaps) {
  const hn::CappedTag<double, GapWindows::width> d;
  const int lanes = static_cast<int>(hn::Lanes(d));
  for (int i = 0; i < GapWindows::width; i += lanes) hn::StoreU(hn::Zero(d), d, gaps + i);
  for (int k = 0; k < arcs.instance().machines; ++k) {
    const auto entering = hn::Set(d, arcs.tail(next, k));
    const auto leaving = hn::Set(d, arcs.tail(previous, k + 1));
    const auto setup = hn::Set(d, arcs.instance().setups(k, previous, next));
    for (int i = 0; i < GapWindows::width; i += lanes) {
      const auto excess = hn::Sub(hn::Mul(hn::LoadU(d, learning + i), entering),
                                  hn::Mul(hn::LoadU(d, learning + i - 1), leaving));
      const auto gap = hn::Add(excess, hn::Mul(hn::LoadU(d, setup_learning + i), setup));
      hn::StoreU(hn::Max(hn::LoadU(d, gaps + i), gap), d, gaps + i);
    }
  }
}

}  // namespace flowlab::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace flowlab {

HWY_EXPORT(fill_window);

void gaps_across_positions(const ArcCosts& arcs, Job previous, Job next, const double* learning,
                           const double* setup_learning, double* gaps) {
  HWY_DYNAMIC_DISPATCH(fill_window)(arcs, previous, next, learning, setup_learning, gaps);
}

}  // namespace flowlab
#endif
