#pragma once

#include "flowlab/model/instance.hpp"

namespace flowlab {

/// A weak lower bound for every model, in O(mn log n), with room for its own rounding.
double simple_bound(const Instance& instance);

}  // namespace flowlab
