#pragma once

#include <vector>

#include "flowlab/model/sequence.hpp"

namespace flowlab {

/// One number in [0, 1] for each job. They stand for the order of ascending keys.
using Keys = std::vector<double>;

/// Ties go to the lower job number.
void decode_keys(const Keys& keys, Sequence& order);

}  // namespace flowlab
