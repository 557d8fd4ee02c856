#pragma once

#include <cstdint>

#include "runner/experiment/experiment.hpp"

/// Users' results files hold these values, and resuming compares them: none may ever change.
namespace flowlab {

std::uint64_t problem_key(std::uint64_t instance_key, const Problem& problem);

/// Leaves out the label and a command's timeout and folder, which do not determine a result.
std::uint64_t treatment_key(const Treatment& treatment);

struct RunIdentity {
  std::uint64_t id = 0;
  std::uint64_t seed = 0;
};

RunIdentity identify_run(std::uint64_t problem, std::uint64_t treatment, std::uint64_t base_seed,
                         std::uint32_t replicate);

}  // namespace flowlab
