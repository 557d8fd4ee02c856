#include "tests/support/plain_scalar_ig.hpp"

#include "flowlab/algorithms/greedy/ig.hpp"
#include "flowlab/algorithms/registry.hpp"
#include "flowlab/kernels/no_wait/arc_evaluator.hpp"
#include "flowlab/kernels/no_wait/fast_arcs.hpp"

namespace flowlab::test {
namespace {

/// Gaps from the best scalar layout that we know: each pair's setups side by side.
class TightScalarArcs {
 public:
  explicit TightScalarArcs(const Instance& instance) : arcs_(instance), rows_(arcs_) {}

  double cost(Job previous, Job next, int position, int length) const {
    if (position == 0) return arcs_.cost(previous, next, position, length);
    const double entering = rows_.learning[position];
    const double leaving = rows_.learning[position - 1];
    const double* next_tails = &rows_.tails[next * rows_.stride];
    const double* previous_tails = &rows_.tails[previous * rows_.stride + 1];
    const std::uint8_t* setups = &rows_.setups[(previous * arcs_.jobs() + next) * rows_.machines];
    double gap = 0;
    for (int k = 0; k < rows_.machines; ++k) {
      gap = std::max(gap, entering * next_tails[k] - leaving * previous_tails[k] + setups[k]);
    }
    return (length - position) * gap;
  }

  static double closing(Job /*last*/, int /*length*/) { return 0; }

 private:
  ArcCosts arcs_;
  ArcRows rows_;
};

}  // namespace

Algorithm plain_scalar_ig() {
  Algorithm ig = find_algorithm("ig");
  ig.run = [](Search& search) {
    ArcEvaluator<TightScalarArcs> evaluator{TightScalarArcs(search.instance())};
    run_iterated_greedy(search, evaluator);
  };
  return ig;
}

}  // namespace flowlab::test
