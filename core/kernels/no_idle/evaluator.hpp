#pragma once

#include "flowlab/kernels/evaluator.hpp"
#include "flowlab/model/coverage.hpp"

namespace flowlab {

inline Coverage no_idle_kernel_coverage() { return {{Shop::no_idle}, {Objective::makespan}}; }

/// Vectorised where all times are whole and there are no setups, and otherwise a FrontEvaluator.
std::unique_ptr<Evaluator> make_no_idle_evaluator(const Instance& instance);

}  // namespace flowlab
