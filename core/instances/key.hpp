#pragma once

#include <cstdint>
#include <string_view>

#include "flowlab/model/instance.hpp"

namespace flowlab {

/// A hash of the times and the due-date costs, but not of the name, the labels or the problem.
/// Run identities in users' results files depend on it, so its values must never change.
std::uint64_t instance_key(const Instance& instance);

/// instance_key(builtin_instance(name)), without generating anything.
std::uint64_t builtin_key(std::string_view name);

}  // namespace flowlab
