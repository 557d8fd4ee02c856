#pragma once

#include <filesystem>
#include <string>

namespace flowlab {

std::string version();

/// The short git hash, with "-modified" after it for a changed checkout, or "unknown".
std::string commit();

std::string compiler();

std::filesystem::path program_path();

/// The folder that holds configs/, slurm/ and analysis/, in a checkout or an installation.
std::filesystem::path data_folder();

/// The version with its commit, such as 1.0.0+3f2a9c1, as a changed algorithm is another version.
std::string full_version();

}  // namespace flowlab
