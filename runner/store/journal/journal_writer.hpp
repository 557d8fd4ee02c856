#pragma once

#include <atomic>
#include <filesystem>
#include <vector>

#include "runner/store/model/results.hpp"
#include "runner/system/files.hpp"
#include "runner/system/ticker.hpp"

namespace flowlab {

/// Appends runs to a new journal. Everything throws StorageError.
class JournalWriter {
 public:
  JournalWriter(std::filesystem::path file, const Results& results);

  /// `record` is one of the results, and must stay there.
  void append(const Record& record);

  /// From here on the runs survive this process, and soon after, a power cut.
  void flush();

 private:
  void sync_written();

  std::filesystem::path file_;
  const Results* results_;
  Descriptor output_;
  std::vector<const Record*> waiting_;
  std::string frames_;
  bool flushed_ = false;
  std::atomic<bool> unsynced_ = false;
  std::atomic<int> sync_error_ = 0;
  Ticker syncer_;
};

}  // namespace flowlab
