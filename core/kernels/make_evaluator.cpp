#include "flowlab/kernels/custom_evaluator.hpp"
#include "flowlab/kernels/decoding/batch_decoder.hpp"
#include "flowlab/kernels/decoding/evaluator.hpp"
#include "flowlab/kernels/decoding/free_lines.hpp"
#include "flowlab/kernels/evaluator.hpp"
#include "flowlab/kernels/front/earliness.hpp"
#include "flowlab/kernels/front/front_evaluator.hpp"
#include "flowlab/kernels/no_idle/evaluator.hpp"
#include "flowlab/kernels/no_wait/delay_evaluator.hpp"
#include "flowlab/kernels/no_wait/evaluators.hpp"
#include "flowlab/kernels/permutation/evaluators.hpp"
#include "flowlab/model/schedule.hpp"

namespace flowlab {
namespace {

/// Lends out only another evaluator's plain score, so that the scans stay the default ones.
class UnacceleratedEvaluator final : public Evaluator {
 public:
  explicit UnacceleratedEvaluator(std::unique_ptr<Evaluator> scorer) : scorer_(std::move(scorer)) {}

  std::unique_ptr<Evaluator> clone() const override {
    return std::make_unique<UnacceleratedEvaluator>(scorer_->clone());
  }
  void throw_fault() const override { scorer_->throw_fault(); }

 private:
  double score(SequenceView order) override { return scorer_->objective(order); }

  std::unique_ptr<Evaluator> scorer_;
};

/// Asks the reference evaluator about every neighbour: slow, and right for every model.
class ReferenceEvaluator final : public Evaluator {
 public:
  explicit ReferenceEvaluator(const Instance& instance) : instance_(&instance) {}

  std::unique_ptr<Evaluator> clone() const override {
    return std::make_unique<ReferenceEvaluator>(*instance_);
  }

 private:
  double score(SequenceView order) override { return evaluate(*instance_, order).objective; }

  const Instance* instance_;
};

std::unique_ptr<Evaluator> make_reference_evaluator(const Instance& instance) {
  return std::make_unique<ReferenceEvaluator>(instance);
}

std::unique_ptr<Evaluator> make_front_evaluator(const Instance& instance) {
  return std::make_unique<FrontEvaluator>(instance);
}

struct Kernel {
  using Maker = std::unique_ptr<Evaluator> (*)(const Instance&);

  Coverage coverage;
  Maker fastest;
  /// Scores a whole order without tables.
  Maker plain;
};

/// The one place that chooses a kernel: the first that covers the model.
Kernel kernel_for(const Shape& shape) {
  if (shape.problem.objective == Objective::custom)
    return {{}, make_custom_evaluator, make_custom_evaluator};
  static const Kernel kernels[] = {
      {no_wait_kernel_coverage(), make_no_wait_evaluator, make_scalar_no_wait_evaluator},
      {permutation_kernel_coverage(), make_permutation_evaluator, make_permutation_evaluator},
      {no_idle_kernel_coverage(), make_no_idle_evaluator, make_no_idle_evaluator},
      {front_coverage(), make_front_evaluator, make_front_evaluator},
      {earliness_coverage(), make_front_evaluator, make_front_evaluator},
  };
  for (const Kernel& kernel : kernels) {
    if (kernel.coverage.covers(shape)) return {{}, kernel.fastest, kernel.plain};
  }
  // Its table of weights grows with the square of the jobs.
  if (shape.has_free_lines && shape.jobs <= 2000 && free_lines_coverage().covers(shape))
    return {{}, make_free_lines_evaluator, make_free_lines_evaluator};
  const bool is_parallel = shape.problem.factories > 1 || !shape.parallel.empty();
  if (is_parallel && decoding::decoding_coverage().covers(shape))
    return {{}, make_decoding_evaluator, make_decoding_evaluator};
  return {{}, make_reference_evaluator, make_reference_evaluator};
}

}  // namespace

std::unique_ptr<Evaluator> make_evaluator(const Instance& instance) {
  if (suits_delay_evaluator(instance)) return make_delay_evaluator(instance);
  return kernel_for(instance.shape()).fastest(instance);
}

std::unique_ptr<Evaluator> make_unaccelerated_evaluator(const Instance& instance) {
  return std::make_unique<UnacceleratedEvaluator>(kernel_for(instance.shape()).plain(instance));
}

}  // namespace flowlab
