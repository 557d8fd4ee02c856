#pragma once

#include <cstdint>
#include <vector>

#include "runner/race/race.hpp"

namespace flowlab {

/// The survivors that are clearly worse than the first of them, on the instances judged so far.
std::vector<std::uint32_t> beaten_entrants(const Race& race);

}  // namespace flowlab
