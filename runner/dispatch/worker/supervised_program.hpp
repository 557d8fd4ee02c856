#pragma once

#include <string>

#include "runner/experiment/experiment.hpp"

namespace flowlab {

struct ProgramEnding {
  enum class Cause { itself, timeout, memory };

  Cause cause = Cause::itself;
  int wait_status = 0;
  /// The ends of its stdout and stderr.
  std::string output;
  std::string errors;
  /// Of the program and all that it started.
  double cpu_seconds = 0;
  double wall_seconds = 0;
};

/// While one exists, SIGTERM stops a supervised program first, and this process only afterwards.
class DeferredTermination {
 public:
  DeferredTermination();
  ~DeferredTermination();
  DeferredTermination(const DeferredTermination&) = delete;
};

/// Runs `command` as it stands, within its timeout and `memory_limit_mb` (0 for none). Afterwards
/// this process has no descendants left. `scratch` becomes its TMPDIR. Unless `kept` is empty, its
/// stdout and stderr go to files in that folder. Throws NodeFault.
ProgramEnding supervise(const ExternalCommand& command, double memory_limit_mb,
                        const std::filesystem::path& scratch, const std::filesystem::path& kept);

}  // namespace flowlab
