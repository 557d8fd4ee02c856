#include "runner/store/journal/journal_writer.hpp"

#include <fcntl.h>
#include <unistd.h>

#include "runner/store/journal/journal.hpp"

namespace flowlab {
namespace {

/// The most that one damaged byte can cost.
constexpr std::size_t runs_per_frame = 32;

Descriptor create_journal(const std::filesystem::path& file) {
  Descriptor output(open(file.c_str(), O_WRONLY | O_CREAT | O_EXCL | O_APPEND | O_CLOEXEC, 0666));
  if (!output || !write_all(output.get(), journal_heading)) throw StorageError(file, errno);
  sync_to_disk(absolute(file).parent_path());
  return output;
}

}  // namespace

JournalWriter::JournalWriter(std::filesystem::path file, const Results& results)
    : file_(std::move(file)),
      results_(&results),
      output_(create_journal(file_)),
      syncer_(std::chrono::milliseconds(400), [this] { sync_written(); }) {}

void JournalWriter::append(const Record& record) {
  if (waiting_.size() == runs_per_frame) {
    frames_ += journal_frame(journal_payload(*results_, std::exchange(waiting_, {})));
  }
  waiting_.push_back(&record);
}

void JournalWriter::flush() {
  if (sync_error_ != 0) throw StorageError(file_, sync_error_);
  // The first frame is written even without runs, for its estimate of the time left.
  if (std::exchange(flushed_, true) && waiting_.empty()) return;
  frames_ += journal_frame(journal_payload(*results_, std::exchange(waiting_, {})));
  if (!write_all(output_.get(), std::exchange(frames_, {}))) throw StorageError(file_, errno);
  unsynced_ = true;
}

void JournalWriter::sync_written() {
  // Network file systems may report a full disk only here.
  if (unsynced_.exchange(false) && fdatasync(output_.get()) != 0 && errno != EINVAL) {
    sync_error_ = errno;
  }
}

}  // namespace flowlab
