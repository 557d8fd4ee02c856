#pragma once

#include <filesystem>
#include <vector>

namespace flowlab {

/// The files STEM.K-of-N.h5 beside `results`, for this N or, with 0, for any.
std::vector<std::filesystem::path> shard_files(const std::filesystem::path& results,
                                               std::uint64_t count);

}  // namespace flowlab
