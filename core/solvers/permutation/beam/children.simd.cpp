#include "flowlab/solvers/permutation/beam/children.hpp"

#include <algorithm>
#include <bit>
#include <numbers>

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "flowlab/solvers/permutation/beam/children.simd.cpp"
#include <hwy/foreach_target.h>
#include <hwy/highway.h>

HWY_BEFORE_NAMESPACE();
namespace flowlab::permutation::HWY_NAMESPACE {
namespace hn = hwy::HWY_NAMESPACE;

using Floats = hn::CappedTag<float, BeamTables::lanes_at_most>;
using Ints = hn::RebindToSigned<Floats>;
using Vector = hn::Vec<Floats>;

HWY_INLINE Vector all(float value) { return hn::Set(Floats(), value); }
HWY_INLINE Vector load(const float* values) { return hn::LoadU(Floats(), values); }

/// Never fused, unlike hn::MulAdd. Highway's own Exp and Log fuse too, hence those below.
HWY_INLINE Vector times_plus(Vector a, Vector b, Vector c) { return hn::Add(hn::Mul(a, b), c); }

/// Good to four digits, from -60 to 0.
HWY_INLINE Vector power_of_two(Vector exponent) {
  exponent = hn::Min(hn::Max(exponent, all(-60)), all(0));
  const Vector whole = hn::Floor(exponent);
  const Vector part = hn::Sub(exponent, whole);
  Vector power = times_plus(part, all(0.07802F), all(0.22607F));
  power = times_plus(part, times_plus(part, power, all(0.69583F)), all(1));
  const auto bits = hn::ShiftLeft<23>(hn::ConvertTo(Ints(), hn::Add(whole, all(127))));
  return hn::Mul(power, hn::BitCast(Floats(), bits));
}

/// Good to three decimals.
HWY_INLINE Vector binary_log(Vector value) {
  const auto bits = hn::BitCast(Ints(), value);
  const Vector whole = hn::Sub(hn::ConvertTo(Floats(), hn::ShiftRight<23>(bits)), all(127));
  const Vector mantissa =
      hn::Or(hn::BitCast(Floats(), hn::And(bits, hn::Set(Ints(), 0x7fffff))), all(1));
  const Vector part = hn::Sub(mantissa, all(1));
  const Vector series =
      times_plus(part, times_plus(part, all(0.1642F), all(-0.5877F)), all(1.4235F));
  return times_plus(part, series, whole);
}

/// Turns times into 2^((time - largest) / temperature), and returns the largest.
HWY_INLINE float soften(float* times, int count, float temperature) {
  const int lanes = static_cast<int>(hn::Lanes(Floats()));
  hn::StoreU(all(times[0]), Floats(), times + count);
  Vector most = load(times);
  for (int k = lanes; k < count; k += lanes) most = hn::Max(most, load(times + k));
  most = hn::MaxOfLanes(Floats(), most);
  for (int k = 0; k < count; k += lanes) {
    const Vector exponent = hn::Mul(hn::Sub(load(times + k), most), all(1 / temperature));
    hn::StoreU(power_of_two(exponent), Floats(), times + k);
  }
  return hn::GetLane(most);
}

/// The soft maximum's terms for the parent, by the machine where the path leaves the growing end.
/// A child multiplies each by 2^(its rise there / temperature), taken as (1 + x / 8)^8.
struct Paths {
  HWY_INLINE Paths(const Stage& stage, const Parent& parent, float* HWY_RESTRICT scratch) {
    const int machines = stage.tables->machines;
    const int stride = machines + BeamTables::lanes_at_most;
    float* entries = scratch + stride;
    weights = scratch;
    rest = scratch + 2 * stride;
    offsets = scratch + 3 * stride;
    ends = scratch + 4 * stride;
    slope = std::numbers::ln2_v<float> / 8 / stage.temperature;
    const auto own_load = static_cast<float>(stage.guide.own_load);
    for (int k = 0; k < machines; ++k) {
      const float remaining = parent.remaining[k] * stage.free_factors[k];
      const float crossed = stage.crossing * static_cast<float>(k);
      weights[k] = parent.own_end[k] + own_load * remaining - crossed;
      entries[k] = parent.other_end[k] + own_load * remaining + crossed;
      rest[k] = remaining + parent.other_end[k];
      offsets[k] = 1 - slope * (parent.own_end[k] + stage.usual_rise);
    }
    level = soften(weights, machines, stage.temperature);
    if (stage.tables->flowtime) return;
    float next_start = -HUGE_VALF;
    for (int k = machines - 1; k >= 0; --k) {
      next_start = std::max(next_start + stage.next_work, parent.other_end[k]);
      entries[k] += stage.waiting * (next_start - parent.other_end[k]);
    }
    level += soften(entries, machines, stage.temperature);
    float later_entries = 0;
    for (int k = machines - 1; k >= 0; --k) weights[k] *= later_entries += entries[k];
  }

  float* weights;
  float* rest;
  float* offsets;
  float* ends;
  float slope;
  double level;
};

/// Runs one vector of jobs at the growing end, and returns their ranks less the parent's part.
/// A `plain` model has neither sublots nor learning on its work.
template <bool with_setups, bool plain>
HWY_INLINE Vector rank_jobs(const Stage& stage, const Parent& parent, const Paths& paths,
                            std::size_t first, Vector& bound) {
  const BeamTables& shop = *stage.tables;
  const int machines = shop.machines;
  const int sublots = plain ? 1 : shop.sublots;
  const std::size_t lanes = hn::Lanes(Floats());
  const std::size_t row_size = stage.columns->size();
  const float* all_work = stage.columns->work(stage.at_front);
  Vector end = all(0);
  Vector sum = all(0);
  Vector setups = all(0);
  Vector next_start = all(-HUGE_VALF);
  bound = all(0);
  for (int sublot = 0; sublot < sublots; ++sublot) {
    end = all(0);
    for (int k = 0; k < machines; ++k) {
      const std::size_t entry = k * row_size + first;
      Vector ready = sublot == 0 ? all(parent.own_end[k]) : load(paths.ends + k * lanes);
      if (with_setups && (sublot == 0 || shop.repeats_setups)) {
        const auto bytes = hn::LoadU(hn::Rebind<std::uint8_t, Floats>(), parent.setups + entry);
        const Vector setup = hn::Mul(hn::ConvertTo(Floats(), hn::PromoteTo(Ints(), bytes)),
                                     all(stage.setup_factors[sublot * machines + k]));
        ready = hn::Add(ready, setup);
        setups = hn::Add(setups, setup);
      }
      const Vector work = load(all_work + entry);
      Vector start = hn::Max(end, ready);
      end = hn::Add(start, plain ? work : hn::Mul(work, all(stage.factors[sublot * machines + k])));
      if (sublot + 1 < sublots) {
        hn::StoreU(end, Floats(), paths.ends + k * lanes);
        continue;
      }
      if (!plain) start = times_plus(work, all(-stage.free_factors[k] * sublots), end);
      bound = hn::Max(bound, hn::Add(start, all(paths.rest[k])));
      next_start = hn::Max(hn::Add(next_start, all(stage.next_work)), end);
      const Vector twice =
          times_plus(hn::Sub(next_start, end), all(2 * stage.waiting), hn::Add(start, end));
      Vector growth = times_plus(twice, all(paths.slope / 2), all(paths.offsets[k]));
      for (int squaring = 0; squaring < 3; ++squaring) growth = hn::Mul(growth, growth);
      sum = times_plus(growth, all(paths.weights[k]), sum);
    }
  }
  Vector rank = times_plus(binary_log(sum), all(stage.temperature), load(&stage.job_terms[first]));
  rank = times_plus(setups, all(static_cast<float>(stage.guide.setups / machines)), rank);
  rank = times_plus(bound, all(stage.bound_weight), rank);
  return shop.flowtime ? times_plus(rank, all(stage.multiplier), end) : rank;
}

template <bool with_setups, bool plain>
int rank_children(const Stage& stage, const Parent& parent, float threshold, float ceiling,
                  float* scratch, RankedJob* children) {
  const Paths paths(stage, parent, scratch);
  const Vector common = all(static_cast<float>(parent.rank + stage.multiplier * paths.level));
  const std::size_t lanes = hn::Lanes(Floats());
  const Sequence& jobs = stage.columns->jobs();
  int count = 0;
  for (std::size_t first = 0; first < jobs.size(); first += lanes) {
    Vector bound;
    const Vector ranks =
        hn::Add(common, rank_jobs<with_setups, plain>(stage, parent, paths, first, bound));
    std::uint8_t bits[8] = {};
    hn::StoreMaskBits(Floats(), hn::And(hn::Le(ranks, all(threshold)), hn::Lt(bound, all(ceiling))),
                      bits);
    float stored[BeamTables::lanes_at_most];
    hn::StoreU(ranks, Floats(), stored);
    for (unsigned wanted = bits[0] | bits[1] << 8; wanted != 0; wanted &= wanted - 1) {
      const int lane = std::countr_zero(wanted);
      if (first + lane >= jobs.size()) break;
      const Job job = jobs[first + lane];
      children[count] = {stored[lane], job};
      count += static_cast<int>(parent.free[job / 64] >> job % 64 & 1);
    }
  }
  return count;
}

ChildRanker ranker_for(const BeamTables& tables) {
  const bool plain = !tables.learns && tables.sublots == 1;
  if (tables.has_setups) return plain ? rank_children<true, true> : rank_children<true, false>;
  return plain ? rank_children<false, true> : rank_children<false, false>;
}

}  // namespace flowlab::permutation::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace flowlab::permutation {

HWY_EXPORT(ranker_for);

ChildRanker child_ranker(const BeamTables& tables) {
  return HWY_DYNAMIC_DISPATCH(ranker_for)(tables);
}

}  // namespace flowlab::permutation
#endif
