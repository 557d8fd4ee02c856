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

}  // namespace flowlab
