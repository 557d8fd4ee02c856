#include "flowlab/kernels/permutation/order_lanes.hpp"

#include <bit>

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
template <class D, class Time, class V, class Work, class Setup>
HWY_INLINE void run_job(D d, const ShopTimes<Time>& times, int position, V release,
                        const Work& work, const Setup& setup, Time* heads) {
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
        d, times.shop, machines, release,
        [&](int k) HWY_ATTR {
          const auto free = hn::Load(d, heads + k * lanes);
          return sets_up ? hn::Add(free, scaled(setup(k), setup_factors, k)) : free;
        },
        [&](int k) HWY_ATTR { return scaled(work(k), factors, k); },
        [&](int k, auto free) HWY_ATTR { hn::Store(free, d, heads + k * lanes); });
  }
}

/// add_completion in every lane, with the same roundings.
template <class D, class Time>
void add_costs(D orders, const ShopTimes<Time>& times, Job job, const Time* heads,
               double* HWY_RESTRICT costs) {
  constexpr std::size_t most_lanes = hn::MaxLanes(D());
  const std::size_t lanes = hn::Lanes(orders);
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
          d, times, position, hn::Set(d, times.release(order[position])),
          [&](int k) HWY_ATTR { return hn::Set(d, work[k]); },
          [&](int k) HWY_ATTR { return hn::Set(d, setup_entry<Time>(setups, k)); }, heads);
      if (!times.makespan) add_costs(d, times, order[position], heads, costs);
    }
  });
}

#if HWY_TARGET == HWY_SCALAR || HWY_HAVE_SCALABLE

template <class D, class Stored, class Time>
HWY_INLINE void transpose(D d, const Stored* const* rows, int machines, Time* columns) {
  for (std::size_t lane = 0; lane < hn::Lanes(d); ++lane) {
    for (int k = 0; k < machines; ++k) columns[k * hn::Lanes(d) + lane] = rows[lane][k];
  }
}

#else

/// Each 128-bit block takes the entries from `first` on of the row of its first lane.
template <class D, class Stored>
HWY_INLINE hn::Vec<D> load_blocks(D d, const Stored* const* rows, int first) {
  if constexpr (hn::MaxLanes(D()) * sizeof(hn::TFromD<D>) == 16) {
    return hn::BitCast(d, hn::LoadU(hn::Repartition<Stored, D>(), rows[0] + first));
  } else {
    const hn::Half<D> half;
    return hn::Combine(d, load_blocks(half, rows + hn::MaxLanes(half), first),
                       load_blocks(half, rows, first));
  }
}

/// The number in the lowest byte of each lane.
template <class D, class V>
HWY_INLINE hn::Vec<D> lowest_byte(D d, V words) {
  const auto byte = hn::BitCast(d, hn::And(words, hn::Set(hn::RebindToUnsigned<D>(), 0xff)));
  if constexpr (hwy::IsFloat<hn::TFromD<D> >()) {
    // From 2^52 on, the last bit of a double counts ones.
    return hn::Sub(hn::Or(byte, hn::Set(d, 0x1p52)), hn::Set(d, 0x1p52));
  } else {
    return byte;
  }
}

/// From a row for each lane to a vector for each machine, by shuffles, as gathers are far slower.
/// Bytes travel several to a lane. Reads up to 15 bytes past the end of a row. Inlined, it
/// would spill the rows' addresses into vector registers.
template <class D, class Stored, class Time>
HWY_NOINLINE void transpose(D d, const Stored* const* rows, int machines, Time* columns) {
  const hn::RebindToUnsigned<D> words;
  constexpr int side = 16 / sizeof(Time);
  constexpr int rounds = std::countr_zero<unsigned>(side);
  constexpr int packed = sizeof(Time) == sizeof(Stored) ? 1 : sizeof(Time);
  for (int first = 0; first < machines; first += side * packed) {
    hn::Vec<decltype(words)> square[side];
#pragma GCC unroll 8
    for (int i = 0; i < side; ++i) square[i] = load_blocks(words, rows + i, first);
#pragma GCC unroll 3
    for (int round = 0; round < rounds; ++round) {
      hn::Vec<decltype(words)> mixed[side];
#pragma GCC unroll 4
      for (int i = 0; i < side; i += 2) {
        mixed[i] = hn::InterleaveLower(words, square[i / 2], square[(i + side) / 2]);
        mixed[i + 1] = hn::InterleaveUpper(words, square[i / 2], square[(i + side) / 2]);
      }
#pragma GCC unroll 8
      for (int i = 0; i < side; ++i) square[i] = mixed[i];
    }
#pragma GCC unroll 16
    for (int k = 0; k < side * packed; ++k) {
      if (first + k == machines) return;
      auto& word = square[k / packed];
      hn::Store(packed == 1 ? hn::BitCast(d, word) : lowest_byte(d, word), d,
                columns + (first + k) * hn::Lanes(d));
      word = hn::ShiftRight<8>(word);
    }
  }
}

#endif

template <class D, class Time, class Setups>
HWY_INLINE void run_each_with(D d, const ShopTimes<Time>& times, Setups setup_rows,
                              std::span<const Sequence> orders, Time* scratch, Time* heads,
                              double* costs) {
  constexpr std::size_t most_lanes = hn::MaxLanes(D());
  const std::size_t lanes = hn::Lanes(d);
  const int machines = times.machines;
  Time* work = scratch;
  Time* setups = scratch + machines * lanes;
  const Time* completions = heads + (machines - 1) * lanes;
  const int count = static_cast<int>(orders.front().size());
  constexpr int stretch = 32;
  // The jobs of a stretch of positions, after a row for those before it.
  HWY_ALIGN Job lineup[stretch + 1][most_lanes];
  [[maybe_unused]] decltype(setup_rows(0, 0)) own_setups[most_lanes];
  HWY_ALIGN Time releases[most_lanes] = {};
  for (int position = 0; position < count; ++position) {
    const int row = position % stretch;
    for (std::size_t lane = 0; row == 0 && lane < lanes; ++lane) {
      const Job* order = orders[std::min(lane, orders.size() - 1)].data() + position;
      lineup[0][lane] = order[position == 0 ? 0 : -1];
      const int length = std::min(stretch, count - position);
#pragma GCC unroll 32
      for (int i = 0; i < length; ++i) lineup[i + 1][lane] = order[i];
    }
    const Job* jobs = lineup[row + 1];
    if constexpr (!std::is_same_v<Setups, NoSetups>) {
      for (std::size_t lane = 0; lane < lanes; ++lane)
        own_setups[lane] = setup_rows(lineup[row][lane], jobs[lane]);
    }
    for (std::size_t lane = 0; times.has_releases && lane < lanes; ++lane)
      releases[lane] = times.release(jobs[lane]);
    const auto fetch_work = [&]<class Stored>(const Stored* table) HWY_ATTR {
      const Stored* rows[most_lanes];
      for (std::size_t lane = 0; lane < lanes; ++lane)
        rows[lane] = table + jobs[lane] * times.stride;
      transpose(d, rows, machines, work);
    };
    times.has_work_bytes() ? fetch_work(times.work_bytes(0)) : fetch_work(times.work(0));
    if constexpr (!std::is_same_v<Setups, NoSetups>) transpose(d, own_setups, machines, setups);
    run_job(
        d, times, position, hn::Load(d, releases),
        [&](int k) HWY_ATTR { return hn::Load(d, work + k * lanes); },
        [&](int k) HWY_ATTR { return hn::Load(d, setups + k * lanes); }, heads);
    if (times.flowtime) {
      add_costs(d, times, no_job, heads, costs);
    } else if (!times.makespan) {
      for (std::size_t lane = 0; lane < orders.size(); ++lane)
        costs[lane] = times.add_cost(costs[lane], jobs[lane], completions[lane]);
    }
  }
  if (times.makespan) std::copy_n(completions, lanes, costs);
}

template <class Time>
void run_each(const ShopTimes<Time>& times, std::span<const Sequence> orders, Time* scratch,
              Time* heads, double* costs) {
  times.with_setups([&](auto rows) HWY_ATTR {
    const hn::ScalableTag<Time> d;
    // A thread's share of a swarm fills only half of the widest vectors.
    if constexpr (!HWY_HAVE_SCALABLE && hn::MaxLanes(decltype(d)()) == 32) {
      if (orders.size() <= 16)
        return run_each_with(hn::Half<decltype(d)>(), times, rows, orders, scratch, heads, costs);
    }
    run_each_with(d, times, rows, orders, scratch, heads, costs);
  });
}

template <class Time>
OrderLanes<Time> order_kernels_for() {
  return {static_cast<int>(hn::Lanes(hn::ScalableTag<Time>())), run_shared<Time>, run_each<Time>};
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
