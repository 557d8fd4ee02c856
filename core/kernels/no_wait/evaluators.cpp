#include "flowlab/kernels/no_wait/evaluators.hpp"

#include "flowlab/kernels/no_wait/screened_evaluator.hpp"

namespace flowlab {

std::unique_ptr<Evaluator> make_no_wait_evaluator(const Instance& instance) {
  FastArcs arcs(instance);
  // Up to here the remembered gaps stay in cache, and nothing beats looking them up.
  const int small = arcs.plain().flat() ? 128 : 40;
  if (arcs.plain().separable() && instance.jobs > small) {
    return std::make_unique<ScreenedEvaluator>(std::move(arcs));
  }
  return std::make_unique<ArcEvaluator<FastArcs>>(std::move(arcs));
}

std::unique_ptr<Evaluator> make_scalar_no_wait_evaluator(const Instance& instance) {
  return std::make_unique<ArcEvaluator<ArcCosts>>(ArcCosts(instance));
}

}  // namespace flowlab
