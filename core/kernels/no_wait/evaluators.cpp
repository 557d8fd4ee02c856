#include "flowlab/kernels/no_wait/evaluators.hpp"

#include "flowlab/kernels/no_wait/arc_costs.hpp"
#include "flowlab/kernels/no_wait/arc_evaluator.hpp"

namespace flowlab {

std::unique_ptr<Evaluator> make_no_wait_evaluator(const Instance& instance) {
  return make_scalar_no_wait_evaluator(instance);
}

std::unique_ptr<Evaluator> make_scalar_no_wait_evaluator(const Instance& instance) {
  return std::make_unique<ArcEvaluator<ArcCosts>>(ArcCosts(instance));
}

}  // namespace flowlab
