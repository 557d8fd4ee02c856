#include "runner/dispatch/worker/worker.hpp"

#include "runner/cli/command.hpp"

namespace flowlab {

Command worker_command() {
  return {.name = "worker",
          .details = "Does runs for 'flowlab run', which starts it. Not for use by hand.",
          .run = [](const Arguments&) { return serve_as_worker(); }};
}

}  // namespace flowlab
