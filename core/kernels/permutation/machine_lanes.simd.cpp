#include "flowlab/kernels/permutation/machine_lanes.hpp"

#include <array>
#include <type_traits>

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "flowlab/kernels/permutation/machine_lanes.simd.cpp"
#include <hwy/foreach_target.h>
#include <hwy/highway.h>

HWY_BEFORE_NAMESPACE();
namespace flowlab::permutation::HWY_NAMESPACE {

#if HWY_TARGET == HWY_SCALAR

ByTime<MachineLanes> machine_kernels() { return {}; }

#else

namespace hn = hwy::HWY_NAMESPACE;

/// Lanes shift cheaply only within 128 bits.
template <class Time>
using Block = hn::FixedTag<Time, 16 / sizeof(Time)>;

/// Slots do not depend on each other, so each block of a wider vector takes one.
template <class Time>
using Blocks = std::conditional_t<HWY_HAVE_SCALABLE != 0, Block<Time>, hn::ScalableTag<Time> >;

template <class D>
constexpr std::size_t blocks_in = hn::MaxLanes(D()) * sizeof(hn::TFromD<D>) / 16;

template <class D, class BlockOf>
HWY_INLINE hn::Vec<D> side_by_side(D d, std::size_t slot, const BlockOf& block_of) {
  if constexpr (blocks_in<D> == 1) {
    return block_of(slot);
  } else {
    const hn::Half<D> half;
    return hn::Combine(d, side_by_side(half, slot + blocks_in<D> / 2, block_of),
                       side_by_side(half, slot, block_of));
  }
}

template <class D, class V>
HWY_INLINE V plus_setups(D /*d*/, V times, NoSetups /*row*/, std::size_t /*k*/) {
  return times;
}

template <class D, class V, class Stored>
HWY_INLINE V plus_setups(D d, V times, const Stored* row, std::size_t k) {
  const auto stored = hn::LoadU(hn::Rebind<Stored, D>(), row + k);
  if constexpr (sizeof(Stored) == 1) {
    return hn::Add(times, hn::PromoteTo(d, stored));
  } else {
    return hn::Add(times, stored);
  }
}

template <bool forward, int lanes, class D, class V>
HWY_INLINE V shifted(D d, V values) {
  return forward ? hn::ShiftLeftLanes<lanes>(d, values) : hn::ShiftRightLanes<lanes>(d, values);
}

template <bool forward, int lanes, class D, class V>
HWY_INLINE V spread(D d, V values) {
  return hn::Max(values, shifted<forward, lanes>(d, values));
}

/// With W[k] the job's work on the machines before k, the recurrence
/// end[k] = max(ready[k], end[k - 1]) + work[k] unrolls into a running maximum:
/// end[k] = W[k] + work[k] + max over i <= k of (ready[i] - W[i]).
/// `carry` takes that maximum from one block of machines to the next. Tails are the mirror image.
template <bool forward, class D, class V, class Time>
HWY_INLINE V run_block(D d, V ready, const Time* work, const Time* passed, V& carry) {
  const V before = hn::LoadDup128(d, passed);
  V delay;
  if constexpr (sizeof(Time) == 2) {
    delay = spread<forward, 4>(d, hn::SaturatedSub(ready, before));
  } else {
    delay = hn::Sub(hn::Max(ready, before), before);
  }
  delay = spread<forward, 2>(d, delay);
  // The next row waits for this one, and the carry can join while the lanes shift.
  delay = hn::Max(hn::Max(carry, delay), shifted<forward, 1>(d, delay));
  if constexpr (sizeof(Time) == 2) {
    // Broadcast would take two shuffles.
    carry = hn::TableLookupBytes(delay, hn::Set(d, forward ? 0x0F0E : 0x0100));
  } else {
    constexpr int last = forward ? 3 : 0;
    carry = hn::Broadcast<last>(delay);
  }
  return hn::Add(delay, hn::Add(before, hn::LoadDup128(d, work)));
}

/// Gives `use` a function that computes row i + 1, for each i in turn from `rows.known` on.
template <bool forward, class Time, class Setups, class Use>
HWY_INLINE void with_next_row(const ShopTimes<Time>& times, Setups setups, SequenceView order,
                              Rows<Time> rows, const Use& use) {
  const Block<Time> d;
  constexpr std::size_t lanes = 16 / sizeof(Time);
  const std::size_t stride = times.stride;
  const Time* all_work = times.work(0);
  const Time* all_passed = forward ? times.work_before(0) : times.work_after(0);
  const int count = static_cast<int>(order.size());
  const auto offset = [&](std::size_t done) { return forward ? done : stride - lanes - done; };
  Time* row = rows.all + rows.known * stride;
  // Each row waits for the one before, so its first blocks stay in registers.
  auto first = hn::LoadU(d, row + offset(0));
  auto second = hn::LoadU(d, row + offset(std::min(lanes, stride - lanes)));
  auto third = hn::LoadU(d, row + offset(std::min(2 * lanes, stride - lanes)));
  use([&](int i) HWY_ATTR {
    const Job job = order[forward ? i : count - 1 - i];
    const auto setup = forward ? setups(job_before(order, i), job)
                               : setups(job, order[std::min(count - i, count - 1)]);
    auto carry = hn::Set(d, forward ? times.release(job) : times.delivery(job));
    const auto step = [&](auto free, std::size_t done) HWY_ATTR {
      const std::size_t k = offset(done);
      if (forward || i > 0) free = plus_setups(d, free, setup, k);
      const std::size_t entry = job * stride + k;
      const auto end = run_block<forward>(d, free, all_work + entry, all_passed + entry, carry);
      hn::StoreU(end, d, row + stride + k);
      return end;
    };
    first = step(first, 0);
    if (stride > lanes) second = step(second, lanes);
    if (stride > 2 * lanes) third = step(third, 2 * lanes);
    for (std::size_t done = 3 * lanes; done < stride; done += lanes) {
      step(hn::LoadU(d, row + offset(done)), done);
    }
    row += stride;
  });
}

/// A job in the blocking shop runs as in the permutation shop, and then keeps each machine until
/// the next is ready. `ready_at` and `leave` take the first machine of a block.
template <bool forward, class D, class Time, class Ready, class Leave>
HWY_INLINE void run_blocked_job(D d, const ShopTimes<Time>& times, Job job, const Ready& ready_at,
                                const Leave& leave) {
  constexpr std::size_t lanes = 16 / sizeof(Time);
  const std::size_t stride = times.stride;
  const Time* work = times.work(job);
  const Time* passed = forward ? times.work_before(job) : times.work_after(job);
  auto carry = hn::Set(d, forward ? times.release(job) : times.delivery(job));
  std::size_t k = forward ? 0 : stride - lanes;
  auto ready = ready_at(k);
  for (std::size_t done = lanes; done <= stride; done += lanes) {
    const std::size_t following = forward ? k + lanes : k - lanes;
    const auto next = done < stride ? ready_at(following) : hn::Zero(d);
    const auto beside = forward ? hn::CombineShiftRightLanes<1>(d, next, ready)
                                : hn::CombineShiftRightLanes<lanes - 1>(d, ready, next);
    leave(k, hn::Max(run_block<forward>(d, ready, work + k, passed + k, carry), beside));
    ready = next;
    k = following;
  }
}

template <bool forward, class Time, class Setups>
HWY_INLINE void extend_blocked_rows(const ShopTimes<Time>& times, Setups setups, SequenceView order,
                                    Rows<Time> rows) {
  const Block<Time> d;
  const std::size_t stride = times.stride;
  const int count = static_cast<int>(order.size());
  for (int i = rows.known; i < count; ++i) {
    Time* row = rows.all + i * stride;
    const Job job = order[forward ? i : count - 1 - i];
    const auto setup = forward ? setups(job_before(order, i), job)
                               : setups(job, order[std::min(count - i, count - 1)]);
    run_blocked_job<forward>(
        d, times, job,
        [&](std::size_t k) HWY_ATTR {
          const auto free = hn::LoadU(d, row + k);
          return forward || i > 0 ? plus_setups(d, free, setup, k) : free;
        },
        [&](std::size_t k, auto left) HWY_ATTR { hn::StoreU(left, d, row + stride + k); });
  }
}

template <class Time>
HWY_FLATTEN void extend_heads(const ShopTimes<Time>& times, SequenceView order, Rows<Time> heads) {
  times.with_setups([&](auto setups) HWY_ATTR {
    if (times.shop == Shop::blocking) return extend_blocked_rows<true>(times, setups, order, heads);
    with_next_row<true>(times, setups, order, heads, [&](const auto& next) HWY_ATTR {
      for (int i = heads.known; i < std::ssize(order); ++i) next(i);
    });
  });
}

template <class Time>
HWY_FLATTEN void extend_both(const ShopTimes<Time>& times, SequenceView order, Rows<Time> heads,
                             Rows<Time> tails) {
  times.with_setups([&](auto setups) HWY_ATTR {
    if (times.shop == Shop::blocking) {
      extend_blocked_rows<true>(times, setups, order, heads);
      return extend_blocked_rows<false>(times, setups, order, tails);
    }
    with_next_row<true>(times, setups, order, heads, [&](const auto& next_head) HWY_ATTR {
      with_next_row<false>(times, setups, order, tails, [&](const auto& next_tail) HWY_ATTR {
        // In turns, so that each computes while the other waits for its last row.
        for (int i = std::min(heads.known, tails.known); i < std::ssize(order); ++i) {
          if (i >= heads.known) next_head(i);
          if (i >= tails.known) next_tail(i);
        }
      });
    });
  });
}

/// Scores the slots from `first` on, as long as they fill `d`. Returns the next.
template <bool blocks, class D, class Time, class Setups>
HWY_INLINE std::size_t score_slots_with(D d, const ShopTimes<Time>& times, Setups setups,
                                        SequenceView order, Job job, const Time* heads,
                                        const Time* tails, std::size_t first, Time* makespans) {
  const Block<Time> one;
  constexpr std::size_t lanes = 16 / sizeof(Time);
  const std::size_t stride = times.stride;
  const std::size_t count = order.size();
  [[maybe_unused]] const Time* work = times.work(job);
  [[maybe_unused]] const Time* before = times.work_before(job);
  [[maybe_unused]] const auto release = hn::Set(d, times.release(job));
  const auto delivery = hn::Set(d, times.delivery(job));
  for (; first + blocks_in<D> <= count + 1; first += blocks_in<D>) {
    auto longest = hn::Zero(d);
    auto last_free = longest;
    const auto ready = [&](std::size_t k) HWY_ATTR {
      return side_by_side(d, first, [&](std::size_t slot) HWY_ATTR {
        const auto into = setups(slot == 0 ? job : order[slot - 1], job);
        return plus_setups(one, hn::LoadU(one, heads + slot * stride + k), into, k);
      });
    };
    const auto join = [&](std::size_t k, auto free) HWY_ATTR {
      const auto rest = side_by_side(d, first, [&](std::size_t slot) HWY_ATTR {
        const auto tail = hn::LoadU(one, tails + (count - slot) * stride + k);
        return slot < count ? plus_setups(one, tail, setups(job, order[slot]), k) : tail;
      });
      longest = hn::Max(longest, hn::Add(last_free = free, rest));
    };
    if constexpr (blocks) {
      run_blocked_job<true>(d, times, job, ready, join);
    } else {
      auto carry = release;
      for (std::size_t k = 0; k < stride; k += lanes) {
        join(k, run_block<true>(d, ready(k), work + k, before + k, carry));
      }
    }
    longest = hn::Max(longest, hn::Add(last_free, delivery));
    if constexpr (sizeof(Time) == 2) longest = spread<false, 4>(d, longest);
    std::array<Time, hn::MaxLanes(D())> all;
    hn::StoreU(spread<false, 1>(d, spread<false, 2>(d, longest)), d, all.data());
    for (std::size_t i = 0; i < blocks_in<D>; ++i) makespans[first + i] = all[i * lanes];
  }
  return first;
}

template <class Time>
HWY_FLATTEN void score_slots(const ShopTimes<Time>& times, SequenceView order, Job job,
                             const Time* heads, const Time* tails, Time* makespans) {
  times.with_setups([&](auto setups) HWY_ATTR {
    const auto score = [&](auto d, std::size_t first) HWY_ATTR {
      if (times.shop == Shop::blocking)
        return score_slots_with<true>(d, times, setups, order, job, heads, tails, first, makespans);
      return score_slots_with<false>(d, times, setups, order, job, heads, tails, first, makespans);
    };
    score(Block<Time>(), score(Blocks<Time>(), 0));
  });
}

template <class Time>
MachineLanes<Time> kernels_for() {
  return {extend_heads<Time>, extend_both<Time>, score_slots<Time>};
}

ByTime<MachineLanes> machine_kernels() {
  return {kernels_for<std::uint16_t>(), kernels_for<std::uint32_t>(), {}};
}

#endif

}  // namespace flowlab::permutation::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace flowlab::permutation {

HWY_EXPORT(machine_kernels);

ByTime<MachineLanes> machine_lanes() { return HWY_DYNAMIC_DISPATCH(machine_kernels)(); }

}  // namespace flowlab::permutation
#endif
