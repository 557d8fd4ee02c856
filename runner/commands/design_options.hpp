#pragma once

#include <filesystem>
#include <vector>

#include "runner/cli/command.hpp"
#include "runner/experiment/experiment.hpp"
#include "runner/store/model/results.hpp"

namespace flowlab {

/// What `run` and `plan` share: which runs, into which file.
struct DesignRequest {
  Experiment experiment;
  std::filesystem::path results;
  Shard shard;
  bool retry_failed = false;
  int threads = 1;
};

/// `own` after the options that read_design_request needs.
std::vector<Option> with_design_options(const std::vector<Option>& own);

/// Reads the operand EXPERIMENT.toml, and shows its warnings.
DesignRequest read_design_request(const Arguments& arguments);

}  // namespace flowlab
