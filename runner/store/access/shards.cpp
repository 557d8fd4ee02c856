#include "runner/store/access/shards.hpp"

#include <algorithm>

#include "flowlab/model/words.hpp"

namespace flowlab {

std::vector<std::filesystem::path> shard_files(const std::filesystem::path& results,
                                               std::uint64_t count) {
  const std::string stem = (results.extension() == ".h5" ? results.stem() : results.filename());
  const auto is_count = [](std::string_view text) {
    return !text.empty() && text.find_first_not_of("0123456789") == std::string_view::npos;
  };
  std::vector<std::filesystem::path> files;
  std::error_code ignored;
  for (const auto& entry :
       std::filesystem::directory_iterator(results.parent_path() / ".", ignored)) {
    const std::string name = entry.path().stem();
    if (entry.path().extension() != ".h5" || !name.starts_with(stem + ".")) continue;
    const auto parts = split(std::string_view(name).substr(stem.size() + 1), '-');
    if (parts.size() == 3 && is_count(parts[0]) && parts[1] == "of" && is_count(parts[2]) &&
        (count == 0 || parts[2] == std::to_string(count))) {
      files.push_back(results.parent_path() / entry.path().filename());
    }
  }
  std::ranges::sort(files);
  return files;
}

}  // namespace flowlab
