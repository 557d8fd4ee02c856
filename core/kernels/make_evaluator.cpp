#include "flowlab/kernels/evaluator.hpp"
#include "flowlab/kernels/no_wait/evaluators.hpp"
#include "flowlab/kernels/permutation/evaluators.hpp"

namespace flowlab {
namespace {

/// Lends out only another evaluator's plain score, so that the scans stay the default ones.
class UnacceleratedEvaluator final : public Evaluator {
 public:
  explicit UnacceleratedEvaluator(std::unique_ptr<Evaluator> scorer) : scorer_(std::move(scorer)) {}

  std::unique_ptr<Evaluator> clone() const override {
    return std::make_unique<UnacceleratedEvaluator>(scorer_->clone());
  }

 private:
  double score(SequenceView order) override { return scorer_->objective(order); }

  std::unique_ptr<Evaluator> scorer_;
};

}  // namespace

std::unique_ptr<Evaluator> make_evaluator(const Instance& instance) {
  return instance.problem.shop == Shop::no_wait ? make_no_wait_evaluator(instance)
                                                : make_permutation_evaluator(instance);
}

std::unique_ptr<Evaluator> make_unaccelerated_evaluator(const Instance& instance) {
  return std::make_unique<UnacceleratedEvaluator>(instance.problem.shop == Shop::no_wait
                                                      ? make_scalar_no_wait_evaluator(instance)
                                                      : make_permutation_evaluator(instance));
}

}  // namespace flowlab
