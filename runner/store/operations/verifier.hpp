#pragma once

#include <functional>
#include <string>

#include "runner/store/hdf5/hdf5_input.hpp"
#include "runner/store/model/results.hpp"

namespace flowlab {

using MismatchHandler = std::function<void(const Record&, const std::string& what)>;

/// Checks each run against the reference evaluator, its identity against its columns, and its
/// claims of a bound or an optimum against every other run and the published value.
void verify_runs(const Results& results, const MismatchHandler& report);

/// Checks the file's `reference`, `rpd` and `imp`. `results` are what was read from it.
void verify_derived_columns(const Hdf5Input& file, const Results& results,
                            const MismatchHandler& report);

}  // namespace flowlab
