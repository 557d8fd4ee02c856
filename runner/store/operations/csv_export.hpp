#pragma once

#include <cstdio>

#include "runner/store/model/results.hpp"

namespace flowlab {

/// One row per run, with every column and `sequence`. Numbers read back exactly, and text that a
/// spreadsheet would take for a formula gets an apostrophe in front. Throws StorageError.
void export_csv(const Results& results, std::FILE* output);

}  // namespace flowlab
