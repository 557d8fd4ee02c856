#include "flowlab/kernels/permutation/order_lanes.hpp"

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "flowlab/kernels/permutation/order_lanes.simd.cpp"
#include <hwy/foreach_target.h>
#include <hwy/highway.h>

HWY_BEFORE_NAMESPACE();
namespace flowlab::permutation::HWY_NAMESPACE {
namespace hn = hwy::HWY_NAMESPACE;

/// ShopTimes::advance in every lane, with the same roundings. `work` and `setup` give a machine's
/// times before learning.
template <class Time, class Work, class Setup>
HWY_INLINE void run_job(const ShopTimes<Time>& times, int position, const Work& work,
                        const Setup& setup, Time* heads, double* HWY_RESTRICT flowtimes) {
  const hn::ScalableTag<Time> d;
  const std::size_t lanes = hn::Lanes(d);
  const int machines = times.machines;
  const auto scaled = [&](auto time, [[maybe_unused]] const double* factors, [[maybe_unused]] int k)
                          HWY_ATTR {
                            if constexpr (!ShopTimes<Time>::whole)
                              time = hn::Mul(time, hn::Set(d, factors[k]));
                            return time;
                          };
  for (int sublot = 0; sublot < times.sublots(); ++sublot) {
    const double* factors = times.learning(position, sublot);
    const double* setup_factors = times.setup_learning(position, sublot);
    const bool sets_up = times.has_setups && times.sets_up(sublot);
    auto end = hn::Zero(d);
    for (int k = 0; k < machines; ++k) {
      auto ready = hn::Load(d, heads + k * lanes);
      if (sets_up) ready = hn::Add(ready, scaled(setup(k), setup_factors, k));
      end = hn::Add(hn::Max(ready, end), scaled(work(k), factors, k));
      hn::Store(end, d, heads + k * lanes);
    }
  }
  const Time* completions = heads + (machines - 1) * lanes;
  for (std::size_t lane = 0; lane < lanes; ++lane) {
    if constexpr (ShopTimes<Time>::whole) {
      flowtimes[lane] += static_cast<std::int32_t>(completions[lane]);
    } else {
      flowtimes[lane] += completions[lane];
    }
  }
}

template <class Time, class Row>
HWY_INLINE Time setup_entry(Row row, int k) {
  if constexpr (std::is_same_v<Row, NoSetups>) {
    return 0;
  } else {
    return row[k];
  }
}

template <class Time>
void run_shared(const ShopTimes<Time>& times, SequenceView order, int from, int to, Time* heads,
                double* flowtimes) {
  const hn::ScalableTag<Time> d;
  times.with_setups([&](auto rows) HWY_ATTR {
    for (int position = from; position < to; ++position) {
      const Time* work = times.work(order[position]);
      const auto setups = rows(job_before(order, position), order[position]);
      run_job(
          times, position, [&](int k) HWY_ATTR { return hn::Set(d, work[k]); },
          [&](int k) HWY_ATTR { return hn::Set(d, setup_entry<Time>(setups, k)); }, heads,
          flowtimes);
    }
  });
}

template <class Time>
void run_each(const ShopTimes<Time>& times, std::span<const Sequence> orders, Time* scratch,
              Time* heads, double* flowtimes) {
  const hn::ScalableTag<Time> d;
  const std::size_t lanes = hn::Lanes(d);
  const int machines = times.machines;
  Time* work = scratch;
  Time* setups = scratch + machines * lanes;
  for (int position = 0; position < std::ssize(orders.front()); ++position) {
    for (std::size_t lane = 0; lane < orders.size(); ++lane) {
      const Job job = orders[lane][position];
      const Time* own = times.work(job);
      for (int k = 0; k < machines; ++k) work[k * lanes + lane] = own[k];
      if (!times.has_setups) continue;
      times.with_setups([&](auto rows) HWY_ATTR {
        const auto row = rows(job_before(orders[lane], position), job);
        for (int k = 0; k < machines; ++k) setups[k * lanes + lane] = setup_entry<Time>(row, k);
      });
    }
    run_job(
        times, position, [&](int k) HWY_ATTR { return hn::Load(d, work + k * lanes); },
        [&](int k) HWY_ATTR { return hn::Load(d, setups + k * lanes); }, heads, flowtimes);
  }
}

/// Whole times score an order faster with machines as lanes, so they have no run_each.
template <class Time>
OrderLanes<Time> order_kernels_for() {
  OrderLanes<Time> kernels{static_cast<int>(hn::Lanes(hn::ScalableTag<Time>())), run_shared<Time>,
                           nullptr};
  if constexpr (!ShopTimes<Time>::whole) kernels.run_each = run_each<Time>;
  return kernels;
}

ByTime<OrderLanes> order_kernels() {
  return {order_kernels_for<std::uint16_t>(), order_kernels_for<std::uint32_t>(),
          order_kernels_for<double>()};
}

}  // namespace flowlab::permutation::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace flowlab::permutation {

HWY_EXPORT(order_kernels);

ByTime<OrderLanes> order_lanes() { return HWY_DYNAMIC_DISPATCH(order_kernels)(); }

}  // namespace flowlab::permutation
#endif
