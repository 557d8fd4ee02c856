#include "flowlab/algorithms/random_keys/keys.hpp"

#include <algorithm>
#include <bit>
#include <cstdint>
#include <utility>

#include "flowlab/kernels/permutation/aligned_rows.hpp"

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "flowlab/algorithms/random_keys/keys.simd.cpp"
#include <hwy/foreach_target.h>
#include <hwy/highway.h>

HWY_BEFORE_NAMESPACE();
namespace flowlab::HWY_NAMESPACE {
namespace hn = hwy::HWY_NAMESPACE;

// Batcher's bitonic network. Each row of its table is a vector, and it sorts down the columns, so
// that most comparisons need no shuffle.
using Word = std::int32_t;
using Row = hn::ScalableTag<Word>;

template <class V>
HWY_INLINE void put_in_order(V& low, V& high) {
  const V least = hn::Min(low, high);
  high = hn::Max(low, high);
  low = least;
}

/// Compares each row i with row i ^ `partner`.
HWY_INLINE void compare_rows(Word* table, std::size_t rows, std::size_t partner) {
  const Row d;
  const std::size_t low_bits = std::bit_floor(partner) - 1;
  for (std::size_t pair = 0; pair < rows / 2; ++pair) {
    const std::size_t row = 2 * pair - (pair & low_bits);
    auto low = hn::Load(d, table + row * hn::Lanes(d));
    auto high = hn::Load(d, table + (row ^ partner) * hn::Lanes(d));
    put_in_order(low, high);
    hn::Store(low, d, table + row * hn::Lanes(d));
    hn::Store(high, d, table + (row ^ partner) * hn::Lanes(d));
  }
}

/// compare_rows for `distance`, its half, and so on down to 1, two of them in each pass.
HWY_INLINE void finish_merge(Word* table, std::size_t rows, std::size_t distance) {
  const Row d;
  for (; distance > 1; distance /= 4) {
    const std::size_t step = distance / 2 * hn::Lanes(d);
    for (std::size_t group = 0; group < rows / 4; ++group) {
      Word* row = table + (4 * group - 3 * (group & (distance / 2 - 1))) * hn::Lanes(d);
      auto first = hn::Load(d, row);
      auto second = hn::Load(d, row + step);
      auto third = hn::Load(d, row + 2 * step);
      auto fourth = hn::Load(d, row + 3 * step);
      put_in_order(first, third);
      put_in_order(second, fourth);
      put_in_order(first, second);
      put_in_order(third, fourth);
      hn::Store(first, d, row);
      hn::Store(second, d, row + step);
      hn::Store(third, d, row + 2 * step);
      hn::Store(fourth, d, row + 3 * step);
    }
  }
  if (distance == 1) compare_rows(table, rows, 1);
}

/// The comparisons between columns with which a merge into runs of `width` columns begins.
HWY_INLINE void compare_columns(Word* table, std::size_t rows, int width) {
  const Row d;
  const auto lane = hn::Iota(d, 0);
  const auto compare = [&](auto own, auto others, int partner, int upper) HWY_ATTR {
    const auto other =
        hn::TableLookupLanes(others, hn::IndicesFromVec(d, hn::Xor(lane, hn::Set(d, partner))));
    return hn::IfThenElse(hn::TestBit(lane, hn::Set(d, upper)), hn::Max(own, other),
                          hn::Min(own, other));
  };
  for (std::size_t row = 0; row < rows / 2; ++row) {
    Word* mirror = table + (rows - 1 - row) * hn::Lanes(d);
    const auto top = hn::Load(d, table + row * hn::Lanes(d));
    const auto bottom = hn::Load(d, mirror);
    auto new_top = compare(top, bottom, width - 1, width / 2);
    auto new_bottom = compare(bottom, top, width - 1, width / 2);
    for (int distance = width / 4; distance > 0; distance /= 2) {
      new_top = compare(new_top, new_top, distance, distance);
      new_bottom = compare(new_bottom, new_bottom, distance, distance);
    }
    hn::Store(new_top, d, table + row * hn::Lanes(d));
    hn::Store(new_bottom, d, mirror);
  }
}

/// Sorts `size` words, a power of two. They end there or in as many behind them, as it returns.
HWY_INLINE Word* sort_words(Word* table, std::size_t size) {
  const Row d;
  const std::size_t lanes = hn::Lanes(d);
  const std::size_t rows = size / lanes;
  for (std::size_t run = 2; run <= rows; run *= 2) {
    compare_rows(table, rows, run - 1);
    finish_merge(table, rows, run / 4);
  }
#if HWY_TARGET != HWY_SCALAR
#pragma GCC unroll 4
  for (int width = 2; width <= static_cast<int>(lanes); width *= 2) {
    compare_columns(table, rows, width);
    finish_merge(table, rows, rows / 2);
  }
  // Dealing the words into two piles, again and again, lays the columns end to end.
  Word* piles = table + size;
  for (std::size_t parts = 1; parts < lanes; parts *= 2, std::swap(table, piles)) {
    for (std::size_t at = 0; at < size / 2; at += lanes) {
      const auto low = hn::Load(d, table + 2 * at);
      const auto high = hn::Load(d, table + 2 * at + lanes);
      hn::Store(hn::ConcatEven(d, high, low), d, piles + at);
      hn::Store(hn::ConcatOdd(d, high, low), d, piles + size / 2 + at);
    }
  }
#endif
  return table;
}

// A word holds a key's leading digits, and then its job. The full keys decide the few ties.
void decode_in_lanes(const Keys& keys, Sequence& order) {
  const int jobs = static_cast<int>(keys.size());
  const std::size_t size = std::max(std::bit_ceil(keys.size()), 2 * hn::Lanes(Row()));
  const int job_bits = std::countr_zero(size);
  const int job_mask = (1 << job_bits) - 1;
  const double scale = (1 << (31 - job_bits)) - 0.5;
  thread_local permutation::AlignedRows<Word> memory;
  Word* words = memory.reserve(2 * size);
  for (Job job = 0; job < jobs; ++job)
    words[job] = static_cast<Word>(keys[job] * scale) << job_bits | job;
  std::fill(words + jobs, words + size, INT32_MAX);
  words = sort_words(words, size);
  order.resize(jobs);
  std::transform(words, words + jobs, order.begin(), [=](Word word) { return word & job_mask; });

  const auto is_tied = [=](int place) { return (words[place] ^ words[place - 1]) <= job_mask; };
  int ties = 0;
  for (int place = 1; place < jobs; ++place) ties += is_tied(place);
  for (int first = 0, end = 1; ties > 0; first = end++) {
    for (; end < jobs && is_tied(end); ++end) --ties;
    if (end == first + 1) continue;
    std::ranges::sort(&order[first], order.data() + end, {},
                      [&](Job job) { return std::pair(keys[job], job); });
  }
}

}  // namespace flowlab::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace flowlab {

HWY_EXPORT(decode_in_lanes);

void decode_keys(const Keys& keys, Sequence& order) {
  HWY_DYNAMIC_DISPATCH(decode_in_lanes)(keys, order);
}

}  // namespace flowlab
#endif
