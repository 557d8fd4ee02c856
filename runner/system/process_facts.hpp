#pragma once

#include <sys/types.h>

#include <cstdint>
#include <optional>

namespace flowlab {

struct ProcessFacts {
  pid_t id = 0;
  pid_t parent = 0;
  /// It has ended, but nobody has waited for it yet.
  bool zombie = false;
  /// Clock ticks from boot: tells a process from a later one with the same id.
  std::uint64_t started = 0;
  std::uint64_t resident_bytes = 0;
};

/// From /proc. Nothing if there is no such process to be seen.
std::optional<ProcessFacts> process_facts(pid_t id);

}  // namespace flowlab
