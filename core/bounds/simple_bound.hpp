#pragma once

#include "flowlab/model/instance.hpp"

namespace flowlab {

/// A weak lower bound in O(mn log n), with room for its own rounding. Minus infinity, which claims
/// nothing, for a model that it does not cover.
double simple_bound(const Instance& instance);

}  // namespace flowlab
