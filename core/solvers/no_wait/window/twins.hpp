#pragma once

#include "flowlab/model/instance.hpp"
#include "flowlab/model/sequence.hpp"

namespace flowlab::no_wait {

/// For each of `jobs`, the index of the nearest earlier one that can take its place in any order
/// at no cost, or -1. Some optimum keeps such twins in the order given.
Sequence earlier_twins(const Instance& instance, SequenceView jobs);

}  // namespace flowlab::no_wait
