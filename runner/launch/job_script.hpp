#pragma once

#include <string>
#include <vector>

#include "runner/experiment/experiment.hpp"

namespace flowlab {

/// slurm/flowlab.sbatch with the settings, the program and the script's arguments filled in.
/// `shards` is 0 for a job that does the whole experiment.
std::string job_script(const SlurmSettings& settings,
                       const std::vector<std::string>& sbatch_options,
                       const std::vector<std::string>& arguments, std::uint64_t shards);

}  // namespace flowlab
