#include "flowlab/kernels/permutation/block_lanes.hpp"

#include <limits>

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "flowlab/kernels/permutation/block_lanes.simd.cpp"
#include <hwy/foreach_target.h>
#include <hwy/highway.h>

HWY_BEFORE_NAMESPACE();
namespace flowlab::permutation::HWY_NAMESPACE {
namespace hn = hwy::HWY_NAMESPACE;

/// All lanes walk the whole order together. A lane gives its own job neither work nor a setup,
/// which leaves heads and tails as they are, and bridges the jobs on either side with their setup.
template <class Time>
class BlockPass {
 public:
  using D = hn::CappedTag<Time, block_jobs>;
  using V = hn::Vec<D>;

  HWY_INLINE BlockPass(const ShopTimes<Time>& times, SequenceView order, Time* scratch)
      : times_(&times),
        order_(order),
        count_(static_cast<int>(order.size())),
        row_(times.machines * hn::Lanes(D())),
        head_(scratch),
        moved_work_(head_ + row_),
        bridges_(moved_work_ + row_),
        tails_(bridges_ + row_),
        setups_(tails_ + (count_ + 1) * row_) {}

  /// Returns the position of each lane's job.
  HWY_INLINE V prepare(const int* position_of, Job first) const {
    const int machines = times_->machines;
    const std::size_t lanes = hn::Lanes(D());
    const auto bytes = times_->with_setups([](auto rows) {
      if constexpr (std::is_same_v<decltype(rows), SetupRows<std::uint8_t>>) return rows;
      return SetupRows<std::uint8_t>{};
    });
    for (int i = 1; i < count_; ++i) __builtin_prefetch(bytes(order_[i - 1], order_[i]));
    for (int i = 0; i < count_; ++i) {
      std::copy_n(bytes(job_before(order_, i), order_[i]), machines, setups_ + i * machines);
    }
    std::fill_n(setups_ + count_ * machines, machines, Time{0});
    std::fill_n(head_, 3 * row_, Time{0});
    Time positions[block_jobs];
    for (std::size_t lane = 0; lane < lanes; ++lane) {
      const Job job = std::min<Job>(first + lane, times_->jobs - 1);
      const int position = std::max(0, position_of[job]);
      positions[lane] = position;
      for (int k = 0; k < machines; ++k) moved_work_[k * lanes + lane] = times_->work(job)[k];
      if (position + 1 == count_) continue;
      const Job next = order_[position + 1];
      const std::uint8_t* bridge = bytes(position == 0 ? next : order_[position - 1], next);
      for (int k = 0; k < machines; ++k) bridges_[k * lanes + lane] = bridge[k];
    }
    return hn::LoadU(D(), positions);
  }

  /// Row i is the tail from gap i on, one position later to make room for the job.
  /// Meanwhile it asks for the block's setups, which large instances do not have in the cache.
  HWY_INLINE void fill_tails(V removed, const BlockSetups& table, Job first) const {
    const D d;
    const std::size_t lanes = hn::Lanes(d);
    const int machines = times_->machines;
    std::fill_n(tails_ + count_ * row_, row_, Time{0});
    for (int i = count_ - 1; i >= 0; --i) {
      const auto own = hn::Eq(removed, hn::Set(d, i));
      const auto bridged = hn::Eq(removed, hn::Set(d, i + 1));
      const auto past = hn::Lt(removed, hn::Set(d, i));
      const Factors learning = factors<false>(i + 1);
      const Factors setup_learning = factors<true>(i + 2);
      const Time* work = times_->work(order_[i]);
      const Time* setups = setups_ + (i + 1) * machines;
      Time* tail = tails_ + i * row_;
      const std::uint8_t* wanted = table.beside(first, count_ - 1 - i);
      V rest = hn::Zero(d);
      for (int k = machines - 1; k >= 0; --k) {
        const std::size_t at = k * lanes;
        __builtin_prefetch(wanted + (machines - 1 - k) * BlockSetups::machine_bytes, 0, 2);
        const V setup = hn::IfThenElse(bridged, hn::Load(d, bridges_ + at), hn::Set(d, setups[k]));
        const V behind = hn::Add(hn::Load(d, tail + row_ + at),
                                 hn::IfThenZeroElse(own, setup_learning.scale(setup, past, k)));
        const V time = hn::IfThenZeroElse(own, learning.scale(hn::Set(d, work[k]), past, k));
        rest = hn::Add(hn::Max(rest, behind), time);
        hn::Store(rest, d, tail + at);
      }
    }
  }

  /// The makespan with each lane's job in gap i. Then moves the head over the job there.
  HWY_INLINE V score_gap(int i, V removed, const std::uint8_t* into, const std::uint8_t* out,
                         const std::uint8_t* soon) const {
    const D d;
    const std::size_t lanes = hn::Lanes(d);
    const int machines = times_->machines;
    const auto own = hn::Eq(removed, hn::Set(d, i));
    const auto bridged = hn::Eq(hn::Add(removed, hn::Set(d, 1)), hn::Set(d, i));
    const auto past = hn::Lt(removed, hn::Set(d, i));
    const Factors learning = factors<false>(i);
    const Factors setup_learning = factors<true>(i);
    const Factors next_setup_learning = factors<true>(i + 1);
    const Time* work = times_->work(order_[std::min(i, count_ - 1)]);
    const Time* setups = setups_ + i * machines;
    const Time* tail = tails_ + i * row_;
    V longest = hn::Zero(d);
    V end = longest;
    V moved_end = longest;
    for (int k = 0; k < machines; ++k) {
      const std::size_t at = k * lanes;
      const std::size_t byte = k * BlockSetups::machine_bytes;
      __builtin_prefetch(soon + byte);
      const V free = hn::Load(d, head_ + at);
      const V ready = hn::Add(free, setup_learning.scale(widen(into + byte), past, k));
      moved_end = hn::Add(hn::Max(moved_end, ready),
                          learning.scale(hn::Load(d, moved_work_ + at), past, k));
      const V next_ready =
          hn::Add(moved_end, next_setup_learning.scale(widen(out + byte), past, k));
      longest = hn::Max(longest, hn::Add(next_ready, hn::Load(d, tail + at)));

      const V setup = hn::IfThenElse(bridged, hn::Load(d, bridges_ + at), hn::Set(d, setups[k]));
      end = hn::Max(end,
                    hn::Add(free, hn::IfThenZeroElse(own, setup_learning.scale(setup, past, k))));
      end = hn::Add(end, hn::IfThenZeroElse(own, learning.scale(hn::Set(d, work[k]), past, k)));
      hn::Store(end, d, head_ + at);
    }
    return hn::IfThenElse(hn::Or(own, bridged), hn::Set(d, std::numeric_limits<Time>::max()),
                          longest);
  }

 private:
  /// Those of a position, and of the one before for the lanes that are past their job.
  struct Factors {
    template <class Mask>
    HWY_INLINE V scale(V time, Mask past, int k) const {
      if constexpr (ShopTimes<Time>::whole) {
        return time;
      } else {
        return hn::Mul(time, hn::IfThenElse(past, hn::Set(D(), earlier[k]), hn::Set(D(), here[k])));
      }
    }

    const double* here;
    const double* earlier;
  };

  template <bool of_setups>
  HWY_INLINE Factors factors(int position) const {
    const auto row = [&](int at) {
      at = std::clamp(at, 0, times_->jobs);
      return of_setups ? times_->setup_learning(at, 0) : times_->learning(at, 0);
    };
    return {row(position), row(position - 1)};
  }

  static HWY_INLINE V widen(const std::uint8_t* bytes) {
    const auto narrow = hn::LoadU(hn::Rebind<std::uint8_t, D>(), bytes);
    if constexpr (ShopTimes<Time>::whole) {
      return hn::PromoteTo(D(), narrow);
    } else {
      return hn::PromoteTo(D(), hn::PromoteTo(hn::Rebind<std::int32_t, D>(), narrow));
    }
  }

  const ShopTimes<Time>* times_;
  SequenceView order_;
  int count_;
  std::size_t row_;
  /// [machine][lane]
  Time* head_;
  Time* moved_work_;
  Time* bridges_;
  Time* tails_;
  /// [position][machine]: the order's own, and none past its end.
  Time* setups_;
};

template <class Time>
void scan_block(const ShopTimes<Time>& times, const BlockSetups& setups, SequenceView order,
                const int* position_of, Job first, Time* scratch, Time* makespans, Time* lowest) {
  const typename BlockPass<Time>::D d;
  const int count = static_cast<int>(order.size());
  const BlockPass<Time> pass(times, order, scratch);
  const auto removed = pass.prepare(position_of, first);
  pass.fill_tails(removed, setups, first);
  const auto beside = [&](int i) {
    return setups.beside(first, i >= 0 && i < count ? order[i] : times.jobs);
  };
  auto least = hn::Set(d, std::numeric_limits<Time>::max());
  for (int i = 0; i <= count; ++i) {
    const auto makespan =
        pass.score_gap(i, removed, beside(i - 1), beside(i) + block_jobs, beside(i + 3));
    hn::Store(makespan, d, makespans + i * hn::Lanes(d));
    least = hn::Min(least, makespan);
  }
  hn::Store(least, d, lowest);
}

template <class Time>
BlockLanes<Time> block_kernel_for() {
  return {static_cast<int>(hn::Lanes(typename BlockPass<Time>::D())), scan_block<Time>};
}

ByTime<BlockLanes> block_kernels() {
  return {block_kernel_for<std::uint16_t>(), block_kernel_for<std::uint32_t>(),
          block_kernel_for<double>()};
}

}  // namespace flowlab::permutation::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace flowlab::permutation {

BlockSetups::BlockSetups(const Instance& instance)
    : neighbours_(instance.jobs + 1), machines_(instance.machines) {
  const std::size_t jobs = instance.jobs;
  bytes_.resize((jobs + block_jobs - 1) / block_jobs * neighbours_ * machines_ * machine_bytes);
  for (std::size_t k = 0; k < machines_; ++k) {
    const std::uint8_t* setups = &instance.setups.bytes()[k * jobs * jobs];
    for (Job first = 0; first < instance.jobs; first += block_jobs) {
      const Job last = std::min(instance.jobs, first + block_jobs);
      for (Job neighbour = 0; neighbour <= instance.jobs; ++neighbour) {
        std::uint8_t* row = &bytes_[index(first, neighbour) + k * machine_bytes];
        const bool end = neighbour == instance.jobs;
        for (Job job = first; job < last; ++job, ++row) {
          row[0] = setups[(end ? job : neighbour) * jobs + job];
          row[block_jobs] = end ? 0 : setups[job * jobs + neighbour];
        }
      }
    }
  }
}

HWY_EXPORT(block_kernels);

ByTime<BlockLanes> block_lanes() { return HWY_DYNAMIC_DISPATCH(block_kernels)(); }

}  // namespace flowlab::permutation
#endif
