#pragma once

#include <cerrno>
#include <filesystem>
#include <optional>
#include <stdexcept>
#include <string>
#include <string_view>
#include <utility>

namespace flowlab {

/// Results could not be written. What was saved before is intact.
class StorageError : public std::runtime_error {
 public:
  using std::runtime_error::runtime_error;
  StorageError(const std::filesystem::path& file, int error_number);
};

/// Owns a file descriptor.
class Descriptor {
 public:
  explicit Descriptor(int number = -1) : number_(number) {}
  Descriptor(Descriptor&& other) noexcept : number_(std::exchange(other.number_, -1)) {}
  Descriptor& operator=(Descriptor&& other) noexcept {
    std::swap(number_, other.number_);
    return *this;
  }
  ~Descriptor() { close(); }

  void close();
  int get() const { return number_; }
  explicit operator bool() const { return number_ >= 0; }

 private:
  int number_;
};

/// False, with errno set, if not all was written.
bool write_all(int descriptor, std::string_view bytes);

/// Nothing, with errno set, if it cannot be read.
std::optional<std::string> file_bytes(const std::filesystem::path& file);

/// Waits until a file or folder is on the disk. Throws StorageError.
void sync_to_disk(const std::filesystem::path& path);

/// `results` with a suffix, beside the file itself if `results` is a link.
std::filesystem::path companion_path(const std::filesystem::path& results, std::string_view suffix);

std::string host_name();

}  // namespace flowlab
