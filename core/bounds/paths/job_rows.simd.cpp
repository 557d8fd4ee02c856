#include "flowlab/bounds/paths/job_rows.hpp"

#include <cmath>
#include <numeric>

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "flowlab/bounds/paths/job_rows.simd.cpp"
#include <hwy/foreach_target.h>
#include <hwy/highway.h>

HWY_BEFORE_NAMESPACE();
namespace flowlab::paths::HWY_NAMESPACE {
namespace hn = hwy::HWY_NAMESPACE;

using Floats = hn::CappedTag<float, row_block>;
using Ints = hn::RebindToSigned<Floats>;
using Vector = hn::Vec<Floats>;

HWY_INLINE Vector all(float value) { return hn::Set(Floats(), value); }
HWY_INLINE Vector load(const float* values) { return hn::LoadU(Floats(), values); }
HWY_INLINE Vector load(const std::uint8_t* values) {
  const auto bytes = hn::LoadU(hn::Rebind<std::uint8_t, Floats>(), values);
  return hn::ConvertTo(Floats(), hn::PromoteTo(Ints(), bytes));
}

/// Never fused, unlike hn::MulAdd.
HWY_INLINE Vector times_plus(Vector a, Vector b, Vector c) { return hn::Add(hn::Mul(a, b), c); }

/// Good to four digits. It stops at 2^-40, so that products of shares stay normal numbers.
HWY_INLINE Vector power_of_two(Vector exponent) {
  exponent = hn::Max(exponent, all(-40));
  const Vector whole = hn::Floor(exponent);
  const Vector part = hn::Sub(exponent, whole);
  Vector power = times_plus(part, all(0.07802F), all(0.22607F));
  power = times_plus(part, times_plus(part, power, all(0.69583F)), all(1));
  const auto bits = hn::ShiftLeft<23>(hn::ConvertTo(Ints(), hn::Add(whole, all(127))));
  return hn::Mul(power, hn::BitCast(Floats(), bits));
}

template <class Stored>
void mix(const float* base, const Stored* rows, const float* weights, int count, std::size_t size,
         float* result) {
  const std::size_t lanes = hn::Lanes(Floats());
  // Two sums at a time, as each waits for its own additions.
  for (std::size_t first = 0; first < size; first += 2 * lanes) {
    const std::size_t second = std::min(first + lanes, size - lanes);
    Vector sum = load(base + first);
    Vector second_sum = load(base + second);
    for (int k = 0; k < count; ++k) {
      sum = times_plus(load(rows + k * size + first), all(weights[k]), sum);
      second_sum = times_plus(load(rows + k * size + second), all(weights[k]), second_sum);
    }
    hn::StoreU(sum, Floats(), result + first);
    hn::StoreU(second_sum, Floats(), result + second);
  }
}

template <class Stored>
void weigh(const float* shares, float weight, const Stored* rows, int count, std::size_t size,
           float* sums) {
  for (int k = 0; k < count; ++k, rows += size, sums += row_block) {
    for (std::size_t part = 0; part < row_block; part += hn::Lanes(Floats())) {
      Vector sum = all(0);
      for (std::size_t at = part; at < size; at += row_block) {
        sum = times_plus(load(rows + at), load(shares + at), sum);
      }
      hn::StoreU(times_plus(sum, all(weight), load(sums + part)), Floats(), sums + part);
    }
  }
}

float soften(float* costs, std::size_t size, float temperature) {
  const std::size_t lanes = hn::Lanes(Floats());
  Vector least = load(costs);
  for (std::size_t at = lanes; at < size; at += lanes) least = hn::Min(least, load(costs + at));
  least = hn::MinOfLanes(Floats(), least);
  float sums[row_block];
  for (std::size_t part = 0; part < row_block; part += lanes) {
    Vector sum = all(0);
    for (std::size_t at = part; at < size; at += row_block) {
      const Vector share =
          power_of_two(hn::Mul(hn::Sub(least, load(costs + at)), all(1 / temperature)));
      hn::StoreU(share, Floats(), costs + at);
      sum = hn::Add(sum, share);
    }
    hn::StoreU(sum, Floats(), sums + part);
  }
  const float total = std::accumulate(sums, sums + row_block, 0.0F);
  for (std::size_t at = 0; at < size; at += lanes) {
    hn::StoreU(hn::Mul(load(costs + at), all(1 / total)), Floats(), costs + at);
  }
  return hn::GetLane(least) - temperature * std::log2(total);
}

void lower(const float* costs, float extra, std::size_t size, float* least) {
  for (std::size_t at = 0; at < size; at += hn::Lanes(Floats())) {
    const Vector cost = hn::Add(load(costs + at), all(extra));
    hn::StoreU(hn::Min(load(least + at), cost), Floats(), least + at);
  }
}

JobRows row_kernels() {
  return {mix<float>, mix<std::uint8_t>, weigh<float>, weigh<std::uint8_t>, soften, lower};
}

}  // namespace flowlab::paths::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace flowlab::paths {

HWY_EXPORT(row_kernels);

JobRows job_rows() { return HWY_DYNAMIC_DISPATCH(row_kernels)(); }

}  // namespace flowlab::paths
#endif
