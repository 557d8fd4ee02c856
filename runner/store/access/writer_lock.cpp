#include "runner/store/access/writer_lock.hpp"

#include <fcntl.h>
#include <fmt/format.h>
#include <unistd.h>
#include <xxhash.h>

#include <algorithm>
#include <csignal>
#include <cstring>
#include <vector>

#include "flowlab/model/input_error.hpp"
#include "flowlab/model/words.hpp"
#include "runner/system/files.hpp"
#include "runner/system/process_facts.hpp"

namespace flowlab {
namespace {

namespace fs = std::filesystem;
using namespace std::chrono_literals;

constexpr auto heartbeat = 1s;
/// A heartbeat that is this old, or that is watched for this long and does not move, has stopped.
constexpr auto longest_silence = 60s;
constexpr auto longest_watch = 15s;

/// Process ids mean the same to all who share this key.
std::string machine_key() {
  std::error_code ignored;
  const std::string identity = host_name() +
                               file_bytes("/proc/sys/kernel/random/boot_id").value_or("") +
                               fs::read_symlink("/proc/self/ns/pid", ignored).string();
  return fmt::format("{:x}", XXH3_64bits(identity.data(), identity.size()));
}

/// All is in the name, MACHINE,PROCESS,STARTED,HOST.claim, which appears at once.
struct Claim {
  fs::path file;
  bool local = false;
  pid_t process = 0;
  std::string started;
  std::string host;

  bool process_lives() const {
    if (const auto facts = process_facts(process)) {
      return !facts->zombie && std::to_string(facts->started) == started;
    }
    // /proc may hide the processes of other users.
    return kill(process, 0) != 0 && errno == EPERM;
  }

  bool silent_at(fs::file_time_type now) const {
    std::error_code gone;
    const auto last_beat = fs::last_write_time(file, gone);
    return gone || now - last_beat > longest_silence;
  }

  bool heart_beats() const {
    const auto first = file_bytes(file);
    const auto end = std::chrono::steady_clock::now() + longest_watch;
    while (std::chrono::steady_clock::now() < end) {
      std::this_thread::sleep_for(200ms);
      const auto latest = file_bytes(file);
      if (!latest && errno == ENOENT) return false;
      if (latest != first) return true;
    }
    return false;
  }
};

std::vector<Claim> claims_in(const fs::path& folder) {
  std::vector<Claim> claims;
  std::error_code ignored;
  for (const auto& entry : fs::directory_iterator(folder, ignored)) {
    const std::string name = entry.path().stem();
    const auto parts = split(name, ',');
    if (entry.path().extension() != ".claim" || parts.size() < 4) continue;
    claims.push_back({entry.path(), parts[0] == machine_key(),
                      std::atoi(std::string(parts[1]).c_str()), std::string(parts[2]),
                      std::string(parts[3])});
  }
  return claims;
}

fs::path scratch_of(fs::path claim) { return claim.replace_extension(".part"); }

void clear_claim(const fs::path& claim) {
  unlink(scratch_of(claim).c_str());
  unlink(claim.c_str());
}

/// Clears dead claims on the way.
std::optional<Claim> living_rival(const fs::path& own) {
  // The file server's clock, which stamps the heartbeats too.
  const auto now = fs::last_write_time(own);
  for (const Claim& claim : claims_in(own.parent_path())) {
    if (claim.file == own) continue;
    if (claim.local ? claim.process_lives() : !claim.silent_at(now) && claim.heart_beats()) {
      return claim;
    }
    clear_claim(claim.file);
  }
  return std::nullopt;
}

}  // namespace

WriterLock::WriterLock(const fs::path& results)
    : results_(results),
      claim_(companion_path(results, ".lock") /
             fmt::format("{},{},{},{}.claim", machine_key(), getpid(),
                         process_facts(getpid()).value().started, host_name())) {
  // Two that start together see each other and both step back, for different times.
  for (int attempt = 1;; ++attempt) {
    make_claim();
    const auto rival = living_rival(claim_);
    if (!rival) return;
    release();
    if (attempt == 3) {
      throw InputError(fmt::format("{} is being written by process {} on {}", results.string(),
                                   rival->process, rival->host));
    }
    const auto jitter = XXH3_64bits_withSeed(claim_.c_str(), claim_.native().size(), attempt) % 200;
    std::this_thread::sleep_for(std::chrono::milliseconds(50 + jitter));
  }
}

WriterLock::~WriterLock() { release(); }

void WriterLock::make_claim() {
  // A writer that leaves may remove the folder between the two steps.
  for (int attempt = 0; attempt < 3; ++attempt) {
    std::error_code error;
    fs::create_directory(claim_.parent_path(), error);
    if (error) {
      errno = error.value();
    } else if (Descriptor(open(claim_.c_str(), O_WRONLY | O_CREAT | O_CLOEXEC, 0666))) {
      heart_.emplace(heartbeat, [this] { beat(); });
      return;
    }
  }
  if (errno == ENOSPC || errno == EDQUOT) throw StorageError(results_, errno);
  const bool in_the_way = errno == EEXIST;
  throw InputError(StorageError(in_the_way ? claim_.parent_path() : results_, errno).what());
}

void WriterLock::beat() {
  // Closing the file is what shows the beat to other clients of NFS.
  const Descriptor claim(open(claim_.c_str(), O_WRONLY | O_CLOEXEC));
  if (claim) {
    write_all(claim.get(), std::to_string(++beats_));
  } else if (errno == ENOENT) {
    lost_ = true;
  }
}

void WriterLock::release() {
  heart_.reset();
  clear_claim(claim_);
  rmdir(claim_.parent_path().c_str());
}

void WriterLock::check() const {
  if (!Descriptor(open(claim_.c_str(), O_RDONLY | O_CLOEXEC))) {
    throw StorageError("the lock on " + results_.string() + " was removed or taken over");
  }
}

void WriterLock::check_quickly() const {
  if (lost_) check();
}

fs::path WriterLock::scratch_file() const { return scratch_of(claim_); }

bool is_being_written(const fs::path& results) {
  return std::ranges::any_of(claims_in(companion_path(results, ".lock")), [](const Claim& claim) {
    return claim.local ? claim.process_lives() : !claim.silent_at(fs::file_time_type::clock::now());
  });
}

}  // namespace flowlab
