#pragma once

#include <stdexcept>
#include <string>
#include <string_view>

#include "runner/store/model/outcome.hpp"

namespace flowlab {

/// A worker's node cannot do the run, which is therefore not recorded but handed to another.
class NodeFault : public std::runtime_error {
 public:
  using std::runtime_error::runtime_error;
};

/// How much of a failed run's stderr is kept.
inline constexpr std::size_t stderr_tail_bytes = 2000;

/// The reason and stderr may hold any bytes; the message is valid UTF-8.
Outcome failure(Status status, std::string_view reason, std::string_view stderr_tail,
                double wall_seconds);

/// "exit status 3" or "signal 11 (Segmentation fault)".
std::string ending_text(int wait_status);

/// Whether a process ended by a signal that is sent to it, and not caused by a fault in it.
bool killed_from_outside(int wait_status);

std::string timeout_reason(double seconds);
std::string memory_reason(double limit_mb);

}  // namespace flowlab
