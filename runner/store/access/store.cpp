#include "runner/store/access/store.hpp"

#include <unistd.h>

#include <csignal>
#include <cstdio>

#include "flowlab/model/input_error.hpp"

namespace flowlab {
namespace {

const std::filesystem::path& checked_target(const std::filesystem::path& file) {
  std::error_code ignored;
  if (!file.has_filename() || (exists(file, ignored) && !is_regular_file(file, ignored))) {
    throw InputError("'" + file.string() + "' is not a file that results can be written to");
  }
  return file;
}

}  // namespace

Store::Store(const std::filesystem::path& file) : file_(checked_target(file)), lock_(file) {
  // A limit on file size should fail the write, as a full disk does, and not end the process.
  std::signal(SIGXFSZ, SIG_IGN);
  if (results_exist(file)) snapshot_ = read_snapshot(file, Reading::everything);
}

void Store::begin_launch() {
  save();
  journal_.emplace(journal_path(file_), results());
}

void Store::flush() {
  lock_.check_quickly();
  if (journal_) journal_->flush();
}

void Store::save() {
  const auto target = companion_path(file_, "");
  const auto scratch = lock_.scratch_file();
  lock_.check();
  write_results_file(results(), scratch, file_);
  std::error_code absent;
  if (const auto old = status(target, absent); !absent) {
    permissions(scratch, old.permissions(), absent);
  }
  sync_to_disk(scratch);
  lock_.check();
  if (std::rename(scratch.c_str(), target.c_str()) != 0) throw StorageError(file_, errno);
  sync_to_disk(absolute(target).parent_path());
  journal_.reset();
  unlink(journal_path(file_).c_str());
}

}  // namespace flowlab
