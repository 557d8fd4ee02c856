#include "runner/system/files.hpp"

#include <fcntl.h>
#include <sys/stat.h>
#include <unistd.h>

#include <array>
#include <cstring>

namespace flowlab {

StorageError::StorageError(const std::filesystem::path& file, int error_number)
    : std::runtime_error("cannot write " + file.string() + ": " + std::strerror(error_number)) {}

void Descriptor::close() {
  const int error_number = errno;
  if (number_ >= 0) ::close(std::exchange(number_, -1));
  errno = error_number;
}

bool write_all(int descriptor, std::string_view bytes) {
  while (!bytes.empty()) {
    const ssize_t written = write(descriptor, bytes.data(), bytes.size());
    if (written < 0 && errno != EINTR) return false;
    if (written > 0) bytes.remove_prefix(written);
  }
  return true;
}

std::optional<std::string> file_bytes(const std::filesystem::path& file) {
  const Descriptor input(open(file.c_str(), O_RDONLY | O_CLOEXEC | O_NONBLOCK));
  struct stat facts {};
  if (!input || fstat(input.get(), &facts) != 0) return std::nullopt;
  std::string bytes;
  bytes.reserve(facts.st_size);
  std::array<char, 1 << 16> block;
  while (const ssize_t size = read(input.get(), block.data(), block.size())) {
    if (size < 0 && errno != EINTR) return std::nullopt;
    if (size > 0) bytes.append(block.data(), size);
  }
  return bytes;
}

void sync_to_disk(const std::filesystem::path& path) {
  const Descriptor file(open(path.c_str(), O_RDONLY | O_CLOEXEC));
  // Some file systems cannot sync a folder, and say so with EINVAL.
  if (!file || (fsync(file.get()) != 0 && errno != EINVAL)) throw StorageError(path, errno);
}

std::filesystem::path companion_path(const std::filesystem::path& results,
                                     std::string_view suffix) {
  std::filesystem::path target = results;
  std::error_code ignored;
  for (int links = 0; links < 40 && is_symlink(target, ignored); ++links) {
    target = target.parent_path() / read_symlink(target);
  }
  return target += suffix;
}

std::string host_name() {
  std::array<char, 256> name{};
  gethostname(name.data(), name.size() - 1);
  return name.data();
}

}  // namespace flowlab
