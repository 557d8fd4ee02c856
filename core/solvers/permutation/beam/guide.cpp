#include "flowlab/solvers/permutation/beam/guide.hpp"

#include <algorithm>
#include <array>
#include <cmath>

namespace flowlab::permutation {
namespace {

struct Weight {
  double Guide::*member;
  /// A change that matters but does little harm.
  double step;
};

constexpr std::array<Weight, 14> guide_weights = {{{&Guide::softness, 0.4},
                                                   {&Guide::crossing, 0.2},
                                                   {&Guide::own_load, 0.1},
                                                   {&Guide::bottleneck, 0.5},
                                                   {&Guide::early_bound, 0.1},
                                                   {&Guide::late_bound, 0.15},
                                                   {&Guide::early_work, 0.06},
                                                   {&Guide::late_work, 0.06},
                                                   {&Guide::hardness, 0.08},
                                                   {&Guide::setups, 0.15},
                                                   {&Guide::carry_over, 0.12},
                                                   {&Guide::early_waiting, 0.1},
                                                   {&Guide::late_waiting, 0.15},
                                                   {&Guide::next_work, 0.1}}};

/// For 6, 20 and 50 machines. Fitted to random instances of 50 to 200 jobs, not to benchmarks.
using Presets = std::array<Guide, 3>;

constexpr Presets makespan_presets = {{
    {-0.1, 0.65, 0.3, 2.3, 0.8, 1.0, -0.05, 0.1, 0, 0.3, 0},
    {0.35, 1.42, 0.47, 0.75, 0.5, 0.32, 0.04, -0.1, 0.24, 0.1, 0, 0.42, 0.9, 0.11},
    {0.9, 1.54, 0.375, 0, -0.04, 0.22, -0.12, -0.28, 0.39, 0.3, 0, 0.21, 1.09, 0.16},
}};
constexpr Presets learning_presets = {{
    {-0.7, 1.5, 0.12, 2.5, 0.9, 1.5, -0.2, 0, 0, 0.3, 0, 0.14, 0.14, -0.08},
    {0.27, 1.4, 0.7, 1.25, 0.36, 1.5, -0.24, -0.06, 0.06, 0.3, 0, 1.1, 1.1, 0.23},
    {0.75, 1.5, 0.56, 1.5, 0.1, 1.65, -0.3, -0.2, 0.03, 0.3, 0, 1.7, 1.7, 0.12},
}};
constexpr Presets long_setup_presets = {{
    {0.8, 1.25, 0.35, 0.5, 0, 0.25, 0.03, 0, 0, 0.45, 0},
    {0.85, 1.7, 0.32, 0.1, 0, 0.15, -0.09, 0.08, 0, 0.23, 0, 0.55, 0.55, 0.05},
    {1.2, 1.7, 0.4, 0, 0, 0.15, -0.08, 0, 0, 0.2, 0, 0.55, 0.55, 0.2},
}};
constexpr Presets flowtime_presets = {{
    {2.2, 1.3, 0.55, 0, 0, 0, 0.26, 0.14, 0.04, 0, 0.77},
    {1.35, 1.6, 0.5, 0.55, 0, 0, 0.1, 0.22, 0.12, 0, 1.0, 0.53, 0.53, 0.03},
    {1.6, 1.8, 0.4, 0.1, 0, 0, 0.08, 0.15, 0.25, 0, 1.1, 0.55, 0.55, 0.1},
}};

Guide for_machines(const Presets& presets, int machines) {
  const double end = machines < 20 ? 6 : 50;
  const double share = std::min(1.0, std::log(machines / 20.0) / std::log(end / 20));
  return presets[1].towards(presets[machines < 20 ? 0 : 2], share);
}

}  // namespace

Guide Guide::standard(const BeamTables& tables) {
  // Setups count as long once they vary half as much as the work.
  const double setup_share = std::min(1.0, 2 * tables.setup_spread / (tables.work_spread + 1e-9));
  const Presets& of_makespan = tables.learns ? learning_presets : makespan_presets;
  Guide guide = for_machines(tables.flowtime ? flowtime_presets : of_makespan, tables.machines);
  if (tables.flowtime) {
    guide.crossing += 0.3 * setup_share;
    guide.late_work += 0.15 * setup_share;
  } else {
    guide = guide.towards(for_machines(long_setup_presets, tables.machines), setup_share);
  }
  if (tables.has_setups) guide.hardness = tables.flowtime ? 0.7 : 1.15;
  return guide;
}

Guide Guide::varied(Random& random, double distance) const {
  Guide varied = *this;
  for (const Weight& weight : guide_weights) {
    varied.*weight.member += distance * weight.step * (2 * random.unit() - 1);
  }
  return varied;
}

Guide Guide::towards(const Guide& other, double share) const {
  Guide moved = *this;
  for (const Weight& weight : guide_weights) {
    moved.*weight.member += share * (other.*weight.member - this->*weight.member);
  }
  return moved;
}

}  // namespace flowlab::permutation
