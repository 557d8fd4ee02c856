#include "flowlab/kernels/no_idle/evaluator.hpp"

#include "flowlab/kernels/general/front_evaluator.hpp"
#include "flowlab/kernels/no_idle/lag_lanes.hpp"
#include "flowlab/kernels/permutation/aligned_rows.hpp"
#include "flowlab/kernels/permutation/shop_times.hpp"

namespace flowlab {
namespace no_idle {
namespace {

template <class Time>
class LagEvaluator final : public FrontEvaluator {
 public:
  explicit LagEvaluator(const Instance& instance) : FrontEvaluator(instance) {
    times_.pairs = instance.machines + 1;
    times_.stride = (times_.pairs + most_lanes - 1) / most_lanes * most_lanes;
    times_.first_times.resize(instance.jobs * times_.stride + 1);
    for (Job job = 0; job < instance.jobs; ++job) {
      for (int k = 0; k < instance.machines; ++k) {
        times_.first_times[job * times_.stride + k + 1] = instance.time(job, k);
      }
    }
  }

  std::unique_ptr<Evaluator> clone() const override {
    return std::make_unique<LagEvaluator>(*this);
  }

 private:
  static constexpr std::size_t most_lanes = 64 / sizeof(Time);

  double score(SequenceView order) override {
    if (order.empty()) return 0;
    scan({}, order);
    return makespans_[0];
  }

  Move scan_insertions(SequenceView order, SequenceView block) override {
    scan(order, block);
    std::uint32_t lowest = UINT32_MAX;
    for (const std::uint32_t makespan : makespans_) lowest = std::min(lowest, makespan);
    return {static_cast<int>(std::ranges::find(makespans_, lowest) - makespans_.begin()),
            1.0 * lowest};
  }

  void scan(SequenceView order, SequenceView block) {
    makespans_.resize(order.size() + 1);
    kernel_(times_, order, block, memory_.reserve(makespans_.size() * most_lanes),
            makespans_.data());
  }

  PairTimes<Time> times_;
  LagKernel<Time> kernel_ = std::get<LagKernel<Time>>(lag_lanes());
  permutation::AlignedRows<Time> memory_;
  std::vector<std::uint32_t> makespans_;
};

/// No pair lags by more.
double heaviest_load(const Instance& instance) {
  std::vector<double> loads(instance.machines);
  for (Job job = 0; job < instance.jobs; ++job) {
    for (int k = 0; k < instance.machines; ++k) loads[k] += instance.time(job, k);
  }
  return std::ranges::max(loads);
}

}  // namespace
}  // namespace no_idle

std::unique_ptr<Evaluator> make_no_idle_evaluator(const Instance& instance) {
  using namespace no_idle;
  if (!instance.setups.empty() || permutation::whole_horizon(instance) >= INT32_MAX) {
    return std::make_unique<FrontEvaluator>(instance);
  }
  if (heaviest_load(instance) <= UINT16_MAX)
    return std::make_unique<LagEvaluator<std::uint16_t>>(instance);
  return std::make_unique<LagEvaluator<std::uint32_t>>(instance);
}

}  // namespace flowlab
