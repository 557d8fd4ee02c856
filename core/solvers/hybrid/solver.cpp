#include "flowlab/solvers/solver.hpp"

#include "flowlab/bounds/stage_bound.hpp"
#include "flowlab/kernels/decoding/batch_decoder.hpp"
#include "flowlab/solvers/hybrid/methods.hpp"

namespace flowlab {
namespace hybrid {
namespace {

using namespace parallel;

template <Aim aim>
void solve(Search& search) {
  const Instance& instance = search.instance();
  begin_run(search);
  search.mark_initial();
  const Sequence start = search.best();
  const double share = is_rough(instance) ? tuning::rough_orders_share : tuning::orders_share;
  const auto walk = [&](Stretch stretch) {
    const auto found =
        walk_by_orders(search, start, {stretch.work, stretch.walkers, stretch.share * share});
    if (std::isfinite(stretch.work)) stretch.share *= 1 - share;
    if (!search.proved() && !search.out_of_time()) walk_by_machines(search, found, stretch);
  };
  const double decoding = decoding::BatchDecoder(instance).nanoseconds();
  Methods methods{.first_work = 20.0 * instance.jobs * instance.jobs * decoding,
                  .anneal = walk,
                  .is_small = instance.jobs <= tuning::small_hybrid_jobs};
  // Its depth must suit the stack.
  if (instance.jobs * instance.machines + order_count(instance) <= tuning::deepest_hybrid_tree)
    methods.search_tree = [&](Allowance& allowance) { return search_stages(search, allowance); };
  methods.is_small = methods.is_small && methods.search_tree;
  run_rounds(search, methods, aim);
}

}  // namespace
}  // namespace hybrid

Solver hybrid_solver() {
  Coverage coverage = stage_bound_coverage();
  std::erase(coverage.features, Feature::factories);
  return {coverage, hybrid::solve<parallel::Aim::solution>, hybrid::solve<parallel::Aim::proof>};
}

}  // namespace flowlab
