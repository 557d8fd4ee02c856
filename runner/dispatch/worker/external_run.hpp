#pragma once

#include <string>

#include "runner/dispatch/protocol/work.hpp"
#include "runner/store/model/outcome.hpp"

namespace flowlab {

struct Attempt {
  Outcome outcome;
  /// Killed from outside, so worth another try.
  bool interrupted = false;
};

/// One run of the user's own program. Its order is scored here, so it cannot claim a value.
/// Throws NodeFault.
Attempt run_external(const Instance& instance, const std::string& instance_json,
                     const Treatment& treatment, std::uint64_t seed, std::uint64_t run_id,
                     const WorkerSetup& setup);

}  // namespace flowlab
