#pragma once

#include "flowlab/kernels/evaluator.hpp"
#include "flowlab/model/coverage.hpp"

namespace flowlab {

inline Coverage permutation_kernel_coverage() {
  return {{Shop::permutation}, {Objective::makespan, Objective::flowtime}};
}

std::unique_ptr<Evaluator> make_permutation_evaluator(const Instance& instance);

}  // namespace flowlab
