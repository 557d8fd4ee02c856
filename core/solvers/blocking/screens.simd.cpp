#include "flowlab/solvers/blocking/screens.hpp"

#include <cstring>

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "flowlab/solvers/blocking/screens.simd.cpp"
#include <hwy/foreach_target.h>
#include <hwy/highway.h>

HWY_BEFORE_NAMESPACE();
namespace flowlab::blocking::HWY_NAMESPACE {
namespace hn = hwy::HWY_NAMESPACE;

constexpr hn::CappedTag<Lane, lane_block> d;
using V = hn::Vec<decltype(d)>;

HWY_INLINE int width() { return static_cast<int>(hn::Lanes(d)); }
HWY_INLINE V load(const Lane* lanes) { return hn::LoadU(d, lanes); }
HWY_INLINE V all(Lane value) { return hn::Set(d, value); }
HWY_INLINE V plus(V a, V b) { return hn::SaturatedAdd(a, b); }

void add(TableSize size, const Lane* first, const Lane* second, Lane* sums) {
  for (int at = 0; at < size.machines * size.lanes; at += width()) {
    hn::StoreU(plus(load(first + at), load(second + at)), d, sums + at);
  }
}

void join(TableSize size, const Lane* column, const Lane* table, Lane* costs) {
  const int end = size.machines * size.lanes;
  for (int lane = 0; lane < size.lanes; lane += width()) {
    V cost = all(INT16_MIN);
    for (int row = 0; row < end; row += size.lanes) {
      cost = hn::Max(cost, plus(all(column[row]), load(table + row + lane)));
    }
    hn::StoreU(cost, d, costs + lane);
  }
}

void insert(TableSize size, const Lane* heads, const PieceJob* piece, int jobs, const Lane* tails,
            Lane* scratch, Lane* costs) {
  const int last = (size.machines - 1) * size.lanes;
  for (int lane = 0; lane < size.lanes; lane += width()) {
    V cost = all(INT16_MIN);
    for (int job = 0; job < jobs; ++job) {
      const Lane* head = job == 0 ? heads + lane : scratch;
      const int stride = job == 0 ? size.lanes : lane_block;
      const Lane* own = piece[job].times;
      Lane* left = scratch;
      V time = load(head);
      cost = all(INT16_MIN);
      for (int row = 0; row < last; row += size.lanes, left += lane_block) {
        time = hn::Max(plus(time, all(own[row])), load(head += stride));
        hn::StoreU(time, d, left);
        cost = hn::Max(cost, plus(time, load(tails + row + lane)));
      }
      time = plus(time, all(own[last]));
      hn::StoreU(time, d, left);
      cost = hn::Max(cost, plus(time, load(tails + last + lane)));
      if (piece[job].setups == nullptr) continue;
      left = scratch;
      for (int row = 0; row <= last; row += size.lanes, left += lane_block) {
        hn::StoreU(plus(load(left), all(piece[job].setups[row])), d, left);
      }
    }
    hn::StoreU(cost, d, costs + lane);
  }
}

void swap(TableSize size, const Lane* heads, const Lane* times, const Lane* tails, int job,
          Lane* costs) {
  const int last = (size.machines - 1) * size.lanes;
  for (int lane = 0; lane < size.lanes; lane += width()) {
    V there = load(heads + lane);
    V here = all(heads[job]);
    V cost_there = all(INT16_MIN);
    V cost_here = cost_there;
    for (int row = 0; row <= last; row += size.lanes) {
      there = plus(there, all(times[row + job]));
      here = plus(here, load(times + row + lane));
      if (row < last) {
        there = hn::Max(there, load(heads + row + size.lanes + lane));
        here = hn::Max(here, all(heads[row + size.lanes + job]));
      }
      cost_there = hn::Max(cost_there, plus(there, load(tails + row + lane)));
      cost_here = hn::Max(cost_here, plus(here, all(tails[row + job])));
    }
    hn::StoreU(plus(cost_there, cost_here), d, costs + lane);
  }
}

int select(const Lane* first, const Lane* second, Lane limit, int count, int* found) {
  int size = 0;
  for (int lane = 0; lane < count; lane += width()) {
    const auto dear = hn::Gt(plus(load(first + lane), load(second + lane)), all(limit));
    std::uint8_t bytes[8]{};
    hn::StoreMaskBits(d, hn::Not(dear), bytes);
    std::uint32_t cheap = 0;
    std::memcpy(&cheap, bytes, sizeof cheap);
    for (; cheap != 0; cheap &= cheap - 1) found[size++] = lane + __builtin_ctz(cheap);
  }
  while (size > 0 && found[size - 1] >= count) --size;
  return size;
}

Screens kernels() { return {add, join, insert, swap, select}; }

}  // namespace flowlab::blocking::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace flowlab::blocking {

HWY_EXPORT(kernels);

Screens screens() { return HWY_DYNAMIC_DISPATCH(kernels)(); }

}  // namespace flowlab::blocking
#endif
