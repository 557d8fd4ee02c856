#include "flowlab/kernels/permutation/order_lanes.hpp"

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "flowlab/kernels/permutation/order_lanes.simd.cpp"
#include <hwy/foreach_target.h>
#include <hwy/highway.h>

#include "flowlab/kernels/permutation/lane_step-inl.hpp"

HWY_BEFORE_NAMESPACE();
namespace flowlab::permutation::HWY_NAMESPACE {
namespace hn = hwy::HWY_NAMESPACE;

/// ShopTimes::advance in every lane, with the same roundings. `work` and `setup` give a machine's
/// times before learning.
template <class Time, class Work, class Setup>
HWY_INLINE void run_job(const ShopTimes<Time>& times, Shop shop, int position, Time release,
                        const Work& work, const Setup& setup, Time* heads) {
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
    step_lanes(
        d, shop, machines, hn::Set(d, release),
        [&](int k) HWY_ATTR {
          const auto free = hn::Load(d, heads + k * lanes);
          return sets_up ? hn::Add(free, scaled(setup(k), setup_factors, k)) : free;
        },
        [&](int k) HWY_ATTR { return scaled(work(k), factors, k); },
        [&](int k, auto free) HWY_ATTR { hn::Store(free, d, heads + k * lanes); });
  }
}

/// add_completion in every lane, with the same roundings.
template <class Time>
void add_costs(const ShopTimes<Time>& times, Job job, const Time* heads,
               double* HWY_RESTRICT costs) {
  constexpr std::size_t most_lanes = hn::MaxLanes(hn::ScalableTag<Time>());
  const std::size_t lanes = hn::Lanes(hn::ScalableTag<Time>());
  HWY_ALIGN double completions[most_lanes];
  for (std::size_t lane = 0; lane < lanes; ++lane) {
    using Signed = std::conditional_t<ShopTimes<Time>::whole, std::int32_t, double>;
    completions[lane] = static_cast<Signed>(heads[(times.machines - 1) * lanes + lane]);
  }
  const hn::ScalableTag<double> d;
  const Instance& instance = times.model;
  const Objective objective = instance.problem.objective;
  for (std::size_t lane = 0; lane < lanes; lane += hn::Lanes(d)) {
    auto term = hn::Load(d, completions + lane);
    if (objective >= Objective::tardiness) {
      const auto due = hn::Set(d, instance.due_dates[job]);
      const auto late = hn::Lt(due, hn::Mul(term, hn::Set(d, 1 - 1e-12)));
      term = hn::IfThenElseZero(
          late, objective == Objective::tardy_jobs ? hn::Set(d, 1) : hn::Sub(term, due));
    }
    if (objective == Objective::weighted_flowtime || objective == Objective::weighted_tardiness) {
      term = hn::Mul(term, hn::Set(d, instance.weight(job)));
    }
    const auto so_far = hn::LoadU(d, costs + lane);
    hn::StoreU(
        objective == Objective::max_tardiness ? hn::Max(so_far, term) : hn::Add(so_far, term), d,
        costs + lane);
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
                double* costs) {
  const hn::ScalableTag<Time> d;
  times.with_setups([&](auto rows) HWY_ATTR {
    for (int position = from; position < to; ++position) {
      const Time* work = times.work(order[position]);
      const auto setups = rows(job_before(order, position), order[position]);
      run_job(
          times, times.shop, position, times.release(order[position]),
          [&](int k) HWY_ATTR { return hn::Set(d, work[k]); },
          [&](int k) HWY_ATTR { return hn::Set(d, setup_entry<Time>(setups, k)); }, heads);
      if (!times.makespan) add_costs(times, order[position], heads, costs);
    }
  });
}

template <class Time>
void run_each(const ShopTimes<Time>& times, std::span<const Sequence> orders, Time* scratch,
              Time* heads, double* costs) {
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
        times, Shop::permutation, position, Time{0},
        [&](int k) HWY_ATTR { return hn::Load(d, work + k * lanes); },
        [&](int k) HWY_ATTR { return hn::Load(d, setups + k * lanes); }, heads);
    add_costs(times, no_job, heads, costs);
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
