// Highway includes this once for each instruction set, which the guard allows for.
#if defined(FLOWLAB_LANE_STEP_INL) == defined(HWY_TARGET_TOGGLE)
#ifdef FLOWLAB_LANE_STEP_INL
#undef FLOWLAB_LANE_STEP_INL
#else
#define FLOWLAB_LANE_STEP_INL
#endif

#include <hwy/highway.h>

#include "flowlab/model/problem.hpp"

HWY_BEFORE_NAMESPACE();
namespace flowlab::permutation::HWY_NAMESPACE {

/// One sublot through the shop in every lane, with the roundings of ShopTimes::advance. `ready` and
/// `work` give a machine's times, and `leave` is told when it is free again, after their last use.
template <class D, class V, class Ready, class Work, class Leave>
HWY_INLINE void step_lanes(D d, Shop shop, int machines, V end, const Ready& ready,
                           const Work& work, const Leave& leave) {
  namespace hn = hwy::HWY_NAMESPACE;
  if (shop == Shop::blocking) {
    end = hn::Max(end, ready(0));
    for (int k = 0; k + 1 < machines; ++k)
      leave(k, end = hn::Max(hn::Add(end, work(k)), ready(k + 1)));
    leave(machines - 1, hn::Add(end, work(machines - 1)));
  } else if (shop == Shop::no_wait) {
    V passed = hn::Zero(d);
    for (int k = 0; k < machines; passed = hn::Add(passed, work(k++))) {
      end = hn::Max(end, hn::Sub(hn::Max(ready(k), passed), passed));
    }
    for (int k = 0; k < machines; ++k) leave(k, end = hn::Add(end, work(k)));
  } else {
    for (int k = 0; k < machines; ++k) leave(k, end = hn::Add(hn::Max(ready(k), end), work(k)));
  }
}

}  // namespace flowlab::permutation::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#endif
