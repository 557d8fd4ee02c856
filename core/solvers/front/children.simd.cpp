#include "flowlab/solvers/front/children.hpp"

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "flowlab/solvers/front/children.simd.cpp"
#include <hwy/foreach_target.h>
#include <hwy/highway.h>

#include "flowlab/kernels/permutation/lane_step-inl.hpp"

HWY_BEFORE_NAMESPACE();
namespace flowlab::front::HWY_NAMESPACE {
namespace hn = hwy::HWY_NAMESPACE;

/// Appends the jobs from `first` on, one in each lane, and returns the costs. `free` is
/// [machine][lane]. `leave` is told the last sublot's times.
template <class D, class Leave>
HWY_INLINE auto append_lanes(D d, const JobColumns& columns, const Node& node, std::size_t first,
                             float* HWY_RESTRICT free, const Leave& leave) {
  const Problem& problem = columns.model.problem;
  const int machines = columns.model.machines;
  const std::size_t stride = columns.stride;
  const std::size_t lanes = hn::Lanes(d);
  const float* work = &columns.work[first];
  const auto release = hn::LoadU(d, &columns.releases[first]);
  auto end = release;
  const auto run = [&](const auto& ready, const auto& time, bool last) HWY_ATTR {
    permutation::HWY_NAMESPACE::step_lanes(d, problem.shop, machines, release, ready, time,
                                           [&](int k, auto left) HWY_ATTR {
                                             hn::StoreU(end = left, d, free + k * lanes);
                                             if (last) leave(k, left);
                                           });
  };
  if (columns.factors.empty()) {
    run([&](int k) HWY_ATTR { return hn::Set(d, node.free[k]); },
        [&](int k) HWY_ATTR { return hn::LoadU(d, work + k * stride); }, true);
  }
  for (int sublot = 0; !columns.factors.empty() && sublot < problem.sublots; ++sublot) {
    const std::size_t row = (node.jobs * problem.sublots + sublot) * machines;
    const bool sets_up = !columns.setups.empty() && (sublot == 0 || problem.setup_every_sublot);
    const float* setups =
        sets_up ? &columns.setups[node.last * machines * stride + first] : nullptr;
    run(
        [&](int k) HWY_ATTR {
          const auto since =
              sublot == 0 ? hn::Set(d, node.free[k]) : hn::LoadU(d, free + k * lanes);
          if (!sets_up) return since;
          return hn::Add(since, hn::Mul(hn::LoadU(d, setups + k * stride),
                                        hn::Set(d, columns.setup_factors[row + k])));
        },
        [&](int k) HWY_ATTR {
          return hn::Mul(hn::LoadU(d, work + k * stride), hn::Set(d, columns.factors[row + k]));
        },
        sublot + 1 == problem.sublots);
  }
  const auto late = hn::Max(hn::Sub(end, hn::LoadU(d, &columns.due_dates[first])), hn::Zero(d));
  return hn::Add(hn::Set(d, node.cost), hn::Mul(late, hn::LoadU(d, &columns.weights[first])));
}

void expand(const JobColumns& columns, const Guide& guide, const Node& node, std::uint32_t parent,
            float limit, float* scratch, std::vector<Child>& children) {
  const hn::CappedTag<float, 16> d;
  const hn::RebindToSigned<decltype(d)> whole;
  const std::size_t lanes = hn::Lanes(d);
  const std::size_t jobs = columns.model.jobs;
  const std::int32_t* prices = &guide.prices[(node.jobs + 1) * columns.stride];
  const float* weights = &guide.weights[(node.jobs + 1) * columns.model.machines];
  const auto next_time = hn::Set(d, guide.next_times[node.jobs + 1]);
  const auto waiting = hn::Set(d, guide.waiting);
  const auto waits = [&](std::size_t first) HWY_ATTR {
    const auto flags = hn::LoadU(hn::Rebind<std::uint8_t, decltype(d)>(), node.waiting + first);
    return hn::Gt(hn::PromoteTo(whole, flags), hn::Zero(whole));
  };
  auto total = hn::Zero(whole);
  for (std::size_t first = 0; first < jobs; first += lanes) {
    total = hn::Add(total, hn::IfThenElseZero(waits(first), hn::LoadU(whole, prices + first)));
  }
  total = hn::SumOfLanes(whole, total);
  for (std::size_t first = 0; first < jobs; first += lanes) {
    if (hn::AllFalse(whole, waits(first))) continue;
    auto rank = hn::Mul(hn::ConvertTo(d, hn::Sub(total, hn::LoadU(whole, prices + first))),
                        hn::Set(d, guide.unit));
    auto next_start = hn::Set(d, -HUGE_VALF);
    const auto cost =
        append_lanes(d, columns, node, first, scratch, [&](int k, auto free) HWY_ATTR {
          next_start = hn::Max(hn::Add(next_start, next_time), free);
          free = hn::Add(free, hn::Mul(hn::Sub(next_start, free), waiting));
          rank = hn::Add(rank, hn::Mul(free, hn::Set(d, weights[k])));
        });
    rank = hn::Add(rank, cost);
    if (hn::AllFalse(d, hn::And(hn::RebindMask(d, waits(first)), hn::Lt(rank, hn::Set(d, limit)))))
      continue;
    hn::Store(rank, d, scratch);
    for (std::size_t lane = 0; lane < lanes; ++lane) {
      if (node.waiting[first + lane] == 0 || !(scratch[lane] < limit)) continue;
      children.push_back({scratch[lane], parent, static_cast<Job>(first + lane)});
    }
  }
}

float append(const JobColumns& columns, const Node& node, Job job, float* free) {
  const hn::CappedTag<float, 1> d;
  return hn::GetLane(
      append_lanes(d, columns, node, job, free, [](int /*k*/, auto /*free*/) HWY_ATTR {}));
}

ChildKernels kernels_for_children() { return {expand, append}; }

}  // namespace flowlab::front::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace flowlab::front {

HWY_EXPORT(kernels_for_children);

ChildKernels child_kernels() { return HWY_DYNAMIC_DISPATCH(kernels_for_children)(); }

}  // namespace flowlab::front
#endif
