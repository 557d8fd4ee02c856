#include "runner/commands/commands.hpp"

namespace flowlab {

#define FLOWLAB_COMMAND(function) Command function();
#include "runner/commands/commands.def"
#undef FLOWLAB_COMMAND

std::vector<Command> all_commands() {
  return {
#define FLOWLAB_COMMAND(function) function(),
#include "runner/commands/commands.def"
#undef FLOWLAB_COMMAND
  };
}

}  // namespace flowlab
