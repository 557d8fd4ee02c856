#include "flowlab/kernels/permutation/evaluators.hpp"

#include "flowlab/model/schedule.hpp"

namespace flowlab {
namespace {

class ReferenceEvaluator final : public Evaluator {
 public:
  explicit ReferenceEvaluator(const Instance& instance) : instance_(&instance) {}

  std::unique_ptr<Evaluator> clone() const override {
    return std::make_unique<ReferenceEvaluator>(*this);
  }

 private:
  double score(SequenceView order) override { return evaluate(*instance_, order).objective; }

  const Instance* instance_;
};

}  // namespace

std::unique_ptr<Evaluator> make_permutation_evaluator(const Instance& instance) {
  return std::make_unique<ReferenceEvaluator>(instance);
}

}  // namespace flowlab
