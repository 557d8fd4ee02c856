#include "flowlab/solvers/no_wait/window/rows.hpp"

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "flowlab/solvers/no_wait/window/rows.simd.cpp"
#include <hwy/foreach_target.h>
#include <hwy/highway.h>

HWY_BEFORE_NAMESPACE();
namespace flowlab::no_wait::HWY_NAMESPACE {
namespace hn = hwy::HWY_NAMESPACE;

using Doubles = hn::CappedTag<double, row_padding / 2>;
using Vector = hn::Vec<Doubles>;

HWY_INLINE Vector plus_setup(Vector time, Vector /*factor*/, std::nullptr_t, std::size_t /*at*/) {
  return time;
}

HWY_INLINE Vector plus_setup(Vector time, Vector factor, const double* setups, std::size_t at) {
  return hn::Add(time, hn::Mul(factor, hn::LoadU(Doubles(), setups + at)));
}

HWY_INLINE Vector plus_setup(Vector time, Vector factor, const std::uint8_t* setups,
                             std::size_t at) {
  const auto bytes = hn::LoadU(hn::Rebind<std::uint8_t, Doubles>(), setups + at);
  const auto whole = hn::PromoteTo(hn::Rebind<std::int32_t, Doubles>(), bytes);
  return hn::Add(time, hn::Mul(factor, hn::PromoteTo(Doubles(), whole)));
}

// Two vectors at a time, to hide the latency of the maximum.
template <class Setups>
void add_term(const WindowTimes& times, const GapTerms& terms, int term, Job previous,
              Setups setups, double* gaps) {
  const Doubles d;
  const std::size_t lanes = hn::Lanes(d);
  const std::size_t stride = times.stride;
  const std::size_t machines = times.machines;
  const double* entering = &terms.entering[term * machines * stride];
  const double* factors = &terms.setup_factors[term * machines];
  const double nothing = 0;
  const double* leaving = term == 0 ? &terms.leaving[previous] : &nothing;
  const std::size_t leaving_stride = term == 0 ? stride : 0;
  const double* earlier = term == 0 ? terms.own.data() : gaps;
  for (std::size_t next = 0; next < stride; next += 2 * lanes) {
    auto low = hn::Zero(d);
    auto high = hn::Zero(d);
    for (std::size_t k = 0; k < machines; ++k) {
      const auto left = hn::Set(d, leaving[k * leaving_stride]);
      const auto factor = hn::Set(d, factors[k]);
      const auto excess = [&](std::size_t at) HWY_ATTR {
        return plus_setup(hn::Sub(hn::LoadU(d, entering + at), left), factor, setups, at);
      };
      low = hn::Max(low, excess(k * stride + next));
      high = hn::Max(high, excess(k * stride + next + lanes));
    }
    hn::StoreU(hn::Add(low, hn::LoadU(d, earlier + next)), d, gaps + next);
    hn::StoreU(hn::Add(high, hn::LoadU(d, earlier + next + lanes)), d, gaps + next + lanes);
  }
}

void sum_terms(const WindowTimes& times, const GapTerms& terms, Job previous, double* gaps) {
  const std::size_t row = static_cast<std::size_t>(previous) * times.machines * times.stride;
  for (int term = 0; term < terms.terms; ++term) {
    if (!times.byte_setups.empty()) {
      add_term(times, terms, term, previous, &times.byte_setups[row], gaps);
    } else if (!times.wide_setups.empty()) {
      add_term(times, terms, term, previous, &times.wide_setups[row], gaps);
    } else {
      add_term(times, terms, term, previous, nullptr, gaps);
    }
  }
}

// Marks 64 jobs in a word before it looks at any, which saves a branch for each vector.
std::size_t filter_row(Row row, const double* ahead, std::size_t stride, double limit, Job* jobs) {
  const Doubles d;
  const auto early_weight = hn::Set(d, row.early_weight);
  const auto late_weight = hn::Set(d, row.late_weight);
  const auto limits = hn::Set(d, limit);
  std::size_t count = 0;
  for (std::size_t first = 0; first < stride; first += 64) {
    std::uint64_t below = 0;
    for (std::size_t next = first; next < HWY_MIN(stride, first + 64); next += hn::Lanes(d)) {
      const auto cost = hn::Add(hn::Mul(early_weight, hn::LoadU(d, row.early + next)),
                                hn::Mul(late_weight, hn::LoadU(d, row.late + next)));
      std::uint8_t bits[8];
      hn::StoreMaskBits(d, hn::Lt(hn::Add(cost, hn::LoadU(d, ahead + next)), limits), bits);
      below |= std::uint64_t{bits[0]} << (next - first);
    }
    for (; below != 0; below &= below - 1) {
      jobs[count++] = static_cast<Job>(first + hwy::Num0BitsBelowLS1Bit_Nonzero64(below));
    }
  }
  return count;
}

}  // namespace flowlab::no_wait::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace flowlab::no_wait {

HWY_EXPORT(sum_terms);
HWY_EXPORT(filter_row);

void gaps_after(const WindowTimes& times, const GapTerms& terms, Job previous, double* gaps) {
  HWY_DYNAMIC_DISPATCH(sum_terms)(times, terms, previous, gaps);
}

SequenceView jobs_below(const Row& row, std::span<const double> ahead, double limit,
                        std::span<Job> room) {
  return room.first(
      HWY_DYNAMIC_DISPATCH(filter_row)(row, ahead.data(), ahead.size(), limit, room.data()));
}

}  // namespace flowlab::no_wait
#endif
