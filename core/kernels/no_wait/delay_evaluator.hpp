#pragma once

#include "flowlab/kernels/evaluator.hpp"

namespace flowlab {

/// The no-wait shop with due dates or weights, in which an insertion delays all later jobs alike.
/// Times, due dates and weights must be whole, as the kernel regroups their sums.
bool suits_delay_evaluator(const Instance& instance);

std::unique_ptr<Evaluator> make_delay_evaluator(const Instance& instance);

}  // namespace flowlab
