#pragma once

#include <iosfwd>

#include "flowlab/model/instance.hpp"

namespace flowlab {

/// Writes the model of `milp` with `formulation = times`, in CPLEX's LP format.
/// Throws InputError, before it writes anything, if the model is too large.
void write_lp(const Instance& instance, std::ostream& out);

}  // namespace flowlab
