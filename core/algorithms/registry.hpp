#pragma once

#include <string_view>
#include <vector>

#include "flowlab/search/algorithm.hpp"

namespace flowlab {

const std::vector<Algorithm>& all_algorithms();

/// By name, in any letter case. Throws InputError, naming the nearest.
const Algorithm& find_algorithm(std::string_view name);

}  // namespace flowlab
