#include "flowlab/algorithms/auto/permutation/guide.hpp"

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

constexpr std::array<Weight, 11> guide_weights = {{{&Guide::softness, 0.4},
                                                   {&Guide::crossing, 0.2},
                                                   {&Guide::own_load, 0.1},
                                                   {&Guide::bottleneck, 0.5},
                                                   {&Guide::early_bound, 0.1},
                                                   {&Guide::late_bound, 0.15},
                                                   {&Guide::early_work, 0.06},
                                                   {&Guide::late_work, 0.06},
                                                   {&Guide::hardness, 0.08},
                                                   {&Guide::setups, 0.15},
                                                   {&Guide::carry_over, 0.12}}};

}  // namespace

Guide Guide::standard(const BeamTables& tables) {
  const double size = std::log(tables.machines / 20.0);
  if (tables.flowtime)
    return {1.17, 1.66, .22, 0, 0, 0, .15, .065, tables.has_setups ? .6 : 0, 0, .87};
  if (tables.has_setups) return {.4, 1.3, .45, 1.3, .05, .05, -.06, .06, .65, .3, 0};
  return {0.5 + size, 1.6 * std::exp(0.7 * size), .45, 1, .28, .46, -.14, -.03, .07, 0, 0};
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
