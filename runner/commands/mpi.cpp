#include <fmt/format.h>

#include "runner/cli/command.hpp"
#include "runner/dispatch/rank/launcher.hpp"

namespace flowlab {

/// For the job script, which picks a launcher by it.
Command mpi_command() {
  return {.name = "mpi", .run = [](const Arguments&) {
            fmt::print("{}\n", mpi_library());
            return exit_status::done;
          }};
}

}  // namespace flowlab
