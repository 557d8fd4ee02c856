#include "runner/build_info.hpp"

namespace flowlab {

std::string version() { return FLOWLAB_VERSION; }

std::string compiler() { return FLOWLAB_COMPILER; }

std::filesystem::path program_path() { return std::filesystem::read_symlink("/proc/self/exe"); }

// Found from the program's own place, so that an installation can be moved.
std::filesystem::path data_folder() {
  const auto folder = program_path().parent_path();
  auto linked_to_checkout = folder / "flowlab-data";
  if (std::filesystem::exists(linked_to_checkout)) return linked_to_checkout;
  return (folder / FLOWLAB_DATA_FROM_BIN).lexically_normal();
}

std::string full_version() {
  return commit() == "unknown" ? version() : version() + "+" + commit();
}

}  // namespace flowlab
