#pragma once

#include <string>
#include <vector>

#include "runner/cli/command.hpp"

namespace flowlab {

/// `words` is the whole command line, with the command's name second. Throws InputError.
Arguments parse_command_line(const Command& command, const std::vector<std::string>& words);

}  // namespace flowlab
