#pragma once

#include "flowlab/instances/source.hpp"

namespace flowlab {

/// Reads processing times and job labels from CSV, TSV or blank-separated text.
Instance read_table(const Source& source);

}  // namespace flowlab
