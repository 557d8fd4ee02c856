#include "flowlab/solvers/permutation/bound/bound_lanes.hpp"

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "flowlab/solvers/permutation/bound/bound_lanes.simd.cpp"
#include <hwy/foreach_target.h>
#include <hwy/highway.h>

HWY_BEFORE_NAMESPACE();
namespace flowlab::permutation::HWY_NAMESPACE {
namespace hn = hwy::HWY_NAMESPACE;

template <class Time>
void bound_jobs(const Time* work, int machines, int padded_jobs, bool at_front, const Time* own,
                const Time* remaining, const Time* opposite, Time* bounds) {
  const hn::CappedTag<Time, bound_lanes_at_most / 2> d;
  const int lanes = static_cast<int>(hn::Lanes(d));
  const int step = at_front ? 1 : -1;
  for (int job = 0; job < padded_jobs; job += 2 * lanes) {
    auto arrival = hn::Zero(d);
    auto bound = hn::Zero(d);
    auto second_arrival = arrival;
    auto second_bound = bound;
    for (int i = 0, k = at_front ? 0 : machines - 1; i < machines; ++i, k += step) {
      const auto free = hn::Set(d, own[k]);
      const auto rest = hn::Set(d, remaining[k] + opposite[k]);
      const auto run = [&](auto& time, auto& longest, int first) HWY_ATTR {
        const auto start = hn::Max(time, free);
        longest = hn::Max(longest, hn::Add(start, rest));
        time = hn::Add(start, hn::LoadU(d, work + k * padded_jobs + first));
      };
      run(arrival, bound, job);
      run(second_arrival, second_bound, job + lanes);
    }
    hn::StoreU(bound, d, bounds + job);
    hn::StoreU(second_bound, d, bounds + job + lanes);
  }
}

ByTime<BoundLanes> bound_kernels() {
  return {bound_jobs<std::uint16_t>, bound_jobs<std::uint32_t>, bound_jobs<double>};
}

}  // namespace flowlab::permutation::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace flowlab::permutation {

HWY_EXPORT(bound_kernels);

ByTime<BoundLanes> bound_lanes() { return HWY_DYNAMIC_DISPATCH(bound_kernels)(); }

}  // namespace flowlab::permutation
#endif
