#pragma once

#include <vector>

#include "runner/cli/command.hpp"

namespace flowlab {

/// Those of commands.def, in its order.
std::vector<Command> all_commands();

}  // namespace flowlab
