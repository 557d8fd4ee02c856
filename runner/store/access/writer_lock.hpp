#pragma once

#include <atomic>
#include <filesystem>
#include <optional>

#include "runner/system/ticker.hpp"

namespace flowlab {

/// Lets one process write a results file, without flock, which some file systems lack.
///
/// Each contender puts a claim in the folder RESULTS.lock and only then looks for others, so two
/// cannot both find themselves alone. A claim is dead if its process has ended or, where that is
/// on another machine, if its heartbeat stands still. Anyone may clear a dead claim.
class WriterLock {
 public:
  /// Throws InputError if another writer is alive or the folder cannot be written.
  explicit WriterLock(const std::filesystem::path& results);
  ~WriterLock();

  /// Throws StorageError if this process stood still for so long that another took over.
  void check() const;
  /// The same without touching the disk, and so up to a heartbeat late.
  void check_quickly() const;

  /// A name on the results' file system that is ours alone, and is cleared with the claim.
  std::filesystem::path scratch_file() const;

 private:
  void make_claim();
  void beat();
  void release();

  std::filesystem::path results_;
  std::filesystem::path claim_;
  std::uint64_t beats_ = 0;
  std::atomic<bool> lost_ = false;
  std::optional<Ticker> heart_;
};

/// Whether a writer seems to be at work. Neither waits nor writes.
bool is_being_written(const std::filesystem::path& results);

}  // namespace flowlab
