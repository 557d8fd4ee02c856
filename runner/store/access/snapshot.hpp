#pragma once

#include <filesystem>

#include "runner/store/hdf5/results_file.hpp"
#include "runner/store/journal/journal.hpp"

/// Reading a results file together with its journal: safe while a writer works, and after a crash.
namespace flowlab {

std::filesystem::path journal_path(const std::filesystem::path& results);

/// Whether there may be runs that the HDF5 file does not hold yet.
bool journal_is_ahead(const std::filesystem::path& results);

/// Whether there is a results file or a journal, or something else under either name.
bool results_exist(const std::filesystem::path& results);

struct Snapshot {
  Results results;
  JournalSummary journal;
};

/// Throws InputError.
Snapshot read_snapshot(const std::filesystem::path& results, Reading reading,
                       const Inspection& inspect = {});

/// Writes all runs so far to the new file `copy`. Takes no lock and leaves `results` untouched.
void write_snapshot(const std::filesystem::path& results, const std::filesystem::path& copy);

}  // namespace flowlab
