#pragma once

#include "flowlab/search/algorithm.hpp"

namespace flowlab::test {

/// The benchmarks' baseline: `ig` on plain scalar O(nm) scans. Only for the learn-forget paper's
/// model, with setups that fit bytes.
Algorithm plain_scalar_ig();

}  // namespace flowlab::test
