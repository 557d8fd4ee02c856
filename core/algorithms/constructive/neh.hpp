#pragma once

#include "flowlab/algorithms/moves/insertion.hpp"

namespace flowlab {

/// Jobs by descending total time, each into its best slot.
Candidate neh_order(Search& search, Evaluator& evaluator);

}  // namespace flowlab
