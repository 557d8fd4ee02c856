#pragma once

#include "flowlab/kernels/evaluator.hpp"

namespace flowlab {

/// The fastest no-wait evaluator for this size and model.
std::unique_ptr<Evaluator> make_no_wait_evaluator(const Instance& instance);

/// Computes every arc that a scan needs, one at a time: O(nm) scans with no tables or vectors.
std::unique_ptr<Evaluator> make_scalar_no_wait_evaluator(const Instance& instance);

}  // namespace flowlab
