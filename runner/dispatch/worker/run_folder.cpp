#include "runner/dispatch/worker/run_folder.hpp"

#include <fcntl.h>
#include <unistd.h>

#include <cstdlib>

#include "runner/dispatch/protocol/failure.hpp"
#include "runner/system/environment.hpp"
#include "runner/system/files.hpp"

namespace flowlab {
namespace {

namespace fs = std::filesystem;

/// A disk with less than this to spare is taken to be why a program failed.
constexpr std::size_t least_room_bytes = 1 << 20;

[[noreturn]] void cannot_write(const fs::path& path, int error_number) {
  throw NodeFault(StorageError(path, error_number).what());
}

fs::path new_temporary_folder() {
  const std::string chosen = environment_text("TMPDIR");
  const fs::path parent = fs::absolute(chosen.empty() ? "/tmp" : chosen);
  std::string path = parent / "flowlab-XXXXXX";
  if (!mkdtemp(path.data())) cannot_write(parent, errno);
  return path;
}

}  // namespace

RunFolder::RunFolder(const fs::path& kept, std::string_view instance_json)
    : path_(kept.empty() ? new_temporary_folder() : kept), is_kept_(!kept.empty()) {
  std::error_code error;
  // What an earlier try of this run left.
  if (is_kept_) fs::remove_all(path_, error);
  fs::create_directories(scratch(), error);
  if (!error) {
    const Descriptor file(open(instance().c_str(), O_WRONLY | O_CREAT | O_TRUNC | O_CLOEXEC, 0666));
    if (file && write_all(file.get(), instance_json)) return;
    error.assign(errno, std::generic_category());
  }
  clean_up();
  cannot_write(path_.parent_path(), error.value());
}

void RunFolder::require_room() {
  clean_up();
  std::string probe = path_.parent_path() / "flowlab-XXXXXX";
  const Descriptor file(mkostemp(probe.data(), O_CLOEXEC));
  if (file) unlink(probe.c_str());
  if (!file || (!write_all(file.get(), std::string(least_room_bytes, '.')) && errno != EFBIG)) {
    cannot_write(path_.parent_path(), errno);
  }
}

void RunFolder::clean_up() {
  std::error_code ignored;
  fs::remove_all(is_kept_ ? instance() : path_, ignored);
}

}  // namespace flowlab
