#pragma once

#include <string>
#include <string_view>
#include <vector>

#include "runner/cli/command.hpp"

namespace flowlab {

/// Such as "flowlab eval INSTANCE --sequence JOBS [OPTIONS]".
std::string usage(const Command& command);

std::string command_help(const Command& command);

std::string program_help(const std::vector<Command>& commands);

/// An indented term and, beside it, its meaning wrapped to the width of a terminal.
std::string help_row(std::string_view term, std::string_view meaning, std::size_t term_width);

}  // namespace flowlab
