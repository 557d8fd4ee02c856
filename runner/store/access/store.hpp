#pragma once

#include <filesystem>
#include <optional>

#include "runner/store/access/snapshot.hpp"
#include "runner/store/access/writer_lock.hpp"
#include "runner/store/journal/journal_writer.hpp"

namespace flowlab {

/// The one writer of a results file. New runs go to the journal; the HDF5 file is only ever
/// replaced whole, so a kill at any moment leaves both readable. Writing throws StorageError.
class Store {
 public:
  /// Takes the lock and reads what there is. Throws InputError, with nothing changed, if the file
  /// is another program's or has a writer.
  explicit Store(const std::filesystem::path& file);

  Results& results() { return snapshot_.results; }
  /// What the journal of an interrupted launch held.
  const JournalSummary& recovered() const { return snapshot_.journal; }

  /// Saves, and starts a new journal.
  void begin_launch();
  /// Only during a launch. Writes nothing yet.
  void add(Record record) { journal_.value().append(results().add(std::move(record))); }
  /// Makes the runs added so far survive a kill.
  void flush();
  /// Puts everything into the HDF5 file and removes the journal.
  void save();

 private:
  std::filesystem::path file_;
  WriterLock lock_;
  Snapshot snapshot_;
  std::optional<JournalWriter> journal_;
};

}  // namespace flowlab
