#pragma once

#include "flowlab/kernels/evaluator.hpp"

namespace flowlab {

std::unique_ptr<Evaluator> make_permutation_evaluator(const Instance& instance);

}  // namespace flowlab
