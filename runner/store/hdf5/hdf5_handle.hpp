#pragma once

#include <cstddef>
#include <cstdint>
#include <stdexcept>
#include <string>
#include <utility>

namespace flowlab {

/// Names the object that HDF5 could not read or write.
class Hdf5Error : public std::runtime_error {
 public:
  using std::runtime_error::runtime_error;
};

/// Owns an identifier of HDF5, of any kind.
class Hdf5Handle {
 public:
  /// Throws Hdf5Error(what) if `id` is the result of a call that failed.
  Hdf5Handle(std::int64_t id, const std::string& what);
  Hdf5Handle(Hdf5Handle&& other) noexcept : id_(std::exchange(other.id_, -1)) {}
  ~Hdf5Handle();

  /// Closing writes, so it can fail. Throws Hdf5Error(what).
  void close(const std::string& what);
  operator std::int64_t() const { return id_; }

 private:
  std::int64_t id_;
};

/// Comes before any other use of the library.
void prepare_hdf5();

/// Throws Hdf5Error(what) if `status` is that of a call that failed.
void check_hdf5(int status, const std::string& what);

/// UTF-8 of `width` bytes, or of any length for 0.
Hdf5Handle hdf5_text_type(std::size_t width);

/// How many rows of this size are compressed, written and read at a time.
std::size_t hdf5_block_rows(std::size_t row_bytes);

/// The rows first..first+count-1 of a dataset, and the same number in memory.
struct Hdf5Block {
  Hdf5Block(const Hdf5Handle& dataset, std::size_t first, std::size_t count);

  Hdf5Handle in_file;
  Hdf5Handle in_memory;
};

}  // namespace flowlab
