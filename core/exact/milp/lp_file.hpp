#pragma once

#include <iosfwd>

#include "flowlab/model/instance.hpp"

namespace flowlab {

/// Writes the model that `milp` solves, in CPLEX's LP format. Its optimum is the instance's.
/// Throws InputError, before it writes anything, if the model is too large.
void write_lp(const Instance& instance, std::ostream& out);

}  // namespace flowlab
