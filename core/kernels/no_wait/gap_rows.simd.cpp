#include "flowlab/kernels/no_wait/gap_rows.hpp"

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "flowlab/kernels/no_wait/gap_rows.simd.cpp"
#include <hwy/foreach_target.h>
#include <hwy/highway.h>

HWY_BEFORE_NAMESPACE();
namespace flowlab::HWY_NAMESPACE {
namespace hn = hwy::HWY_NAMESPACE;

template <class LoadSetups>
int gap_row_with(const ArcCosts& arcs, const double* tails_by_machine, Job previous, int position,
                 double* costs, const LoadSetups& load_setups) {
  const hn::ScalableTag<double> d;
  const int lanes = static_cast<int>(hn::Lanes(d));
  const std::size_t jobs = arcs.jobs();
  const int machines = arcs.instance().machines;
  const auto entering = hn::Set(d, arcs.learning()(position, 0));
  const double leaving = arcs.learning()(position - 1, 0);
  const auto setup = hn::Set(d, arcs.setup_learning()(position, 0));
  const auto weight = hn::Set(d, arcs.weight(position, arcs.jobs()));
  int next = 0;
  for (; next + lanes <= arcs.jobs(); next += lanes) {
    auto longest = hn::Zero(d);
    for (int k = 0; k < machines; ++k) {
      const auto work = hn::Mul(entering, hn::LoadU(d, tails_by_machine + k * jobs + next));
      const auto excess = hn::Sub(work, hn::Set(d, leaving * arcs.tail(previous, k + 1)));
      const auto setups = load_setups(d, (k * jobs + previous) * jobs + next);
      longest = hn::Max(longest, hn::Add(excess, hn::Mul(setup, setups)));
    }
    hn::StoreU(hn::Mul(weight, longest), d, costs + next);
  }
  return next;
}

struct NoSetups {
  template <class D>
  auto operator()(D d, std::size_t /*index*/) const {
    return hn::Zero(d);
  }
};

struct ByteSetups {
  const std::uint8_t* times;
  template <class D>
  auto operator()(D d, std::size_t index) const {
    const auto bytes = hn::LoadU(hn::Rebind<std::uint8_t, D>(), times + index);
    return hn::PromoteTo(d, hn::PromoteTo(hn::Rebind<std::int32_t, D>(), bytes));
  }
};

struct WideSetups {
  const double* times;
  template <class D>
  auto operator()(D d, std::size_t index) const {
    return hn::LoadU(d, times + index);
  }
};

int gap_row(const ArcCosts& arcs, const double* tails, Job previous, int position, double* costs) {
  const SetupTimes& setups = arcs.instance().setups;
  if (setups.empty()) return gap_row_with(arcs, tails, previous, position, costs, NoSetups{});
  if (setups.wide().empty()) {
    return gap_row_with(arcs, tails, previous, position, costs, ByteSetups{setups.bytes().data()});
  }
  return gap_row_with(arcs, tails, previous, position, costs, WideSetups{setups.wide().data()});
}

}  // namespace flowlab::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace flowlab {

HWY_EXPORT(gap_row);

int weighted_gap_row(const ArcCosts& arcs, const double* tails_by_machine, Job previous,
                     int position, double* costs) {
  return HWY_DYNAMIC_DISPATCH(gap_row)(arcs, tails_by_machine, previous, position, costs);
}

}  // namespace flowlab
#endif
