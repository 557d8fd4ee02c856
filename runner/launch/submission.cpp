#include "runner/launch/submission.hpp"

#include <fcntl.h>
#include <fmt/format.h>

#include <algorithm>
#include <sstream>

#include "flowlab/model/words.hpp"
#include "runner/notices.hpp"
#include "runner/system/files.hpp"
#include "runner/system/program.hpp"

namespace flowlab {
namespace {

std::filesystem::path submission_path(const std::filesystem::path& results) {
  const auto path = companion_path(results, ".jobs");
  return path.parent_path() / ("." + path.filename().string());
}

}  // namespace

std::optional<Submission> read_submission(const std::filesystem::path& results) {
  std::istringstream text(file_bytes(submission_path(results)).value_or(""));
  Submission submission;
  std::string jobs;
  if (!(text >> submission.runs >> submission.shards >> jobs)) return std::nullopt;
  for (const auto job : split(jobs, ',')) submission.jobs.emplace_back(job);
  std::getline(text >> std::ws, submission.name);
  return submission;
}

void write_submission(const std::filesystem::path& results, const Submission& submission) {
  const auto path = submission_path(results);
  const std::string text = fmt::format("{} {} {} {}\n", submission.runs, submission.shards,
                                       joined(submission.jobs, ","), submission.name);
  const Descriptor file(open(path.c_str(), O_WRONLY | O_CREAT | O_TRUNC | O_CLOEXEC, 0666));
  if (!file || !write_all(file.get(), text)) {
    warn(StorageError(path, errno).what() + std::string(", so 'status' will not know the job"));
  }
}

std::optional<std::vector<QueuedJob>> queued_jobs(const std::vector<std::string>& ids) {
  std::vector<QueuedJob> jobs;
  if (ids.empty()) return jobs;
  const std::string squeue = locate_program("squeue", ".");
  if (squeue.empty()) return std::nullopt;
  const auto note = [&](const std::string& line) {
    const auto parts = split(line, '|');
    if (parts.size() < 3) return;
    const bool waits = parts[1] == "PENDING" && parts[2] != "None";
    jobs.push_back({std::string(parts[0]), lowered(parts[1]), std::string(waits ? parts[2] : "")});
  };
  // squeue fails for a single id that it no longer knows, but not for a list.
  const std::string list = "--jobs=" + joined(ids, ",") + "," + ids.front();
  const std::string states = "--states=PENDING,RUNNING,SUSPENDED,CONFIGURING,COMPLETING";
  if (read_program({squeue, "--noheader", list, states, "--format=%i|%T|%r"}, "", note, true) !=
      0) {
    return std::nullopt;
  }
  return jobs;
}

}  // namespace flowlab
