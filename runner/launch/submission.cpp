#include "runner/launch/submission.hpp"

#include <fcntl.h>
#include <fmt/format.h>

#include <algorithm>
#include <sstream>

#include "flowlab/model/words.hpp"
#include "runner/notices.hpp"
#include "runner/system/environment.hpp"
#include "runner/system/files.hpp"
#include "runner/system/program.hpp"

namespace flowlab {
namespace {

std::filesystem::path submission_path(const std::filesystem::path& results) {
  const auto path = companion_path(results, ".jobs");
  return path.parent_path() / ("." + path.filename().string());
}

}  // namespace

std::string number_of(const std::string& job) { return job.substr(0, job.find(';')); }

std::optional<std::string> cluster_option(const std::string& job) {
  if (job == number_of(job)) return std::nullopt;
  return "--clusters=" + job.substr(job.find(';') + 1);
}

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
  const Descriptor file(
      open(path.c_str(), O_WRONLY | O_CREAT | O_TRUNC | O_NOFOLLOW | O_CLOEXEC, 0666));
  if (!file || !write_all(file.get(), text)) {
    warn(StorageError(path, errno).what() + std::string(", so 'status' will not know the job"));
  }
}

std::optional<std::vector<QueuedJob>> queued_jobs(const std::vector<std::string>& ids) {
  std::vector<QueuedJob> jobs;
  if (ids.empty()) return jobs;
  const std::string squeue = locate_program("squeue", ".");
  if (squeue.empty()) return std::nullopt;
  // These would filter the answer, and a live job would seem to have ended.
  for (const std::string& variable : own_environment()) {
    if (variable.starts_with("SQUEUE_")) unsetenv(variable.substr(0, variable.find('=')).c_str());
  }
  // One at a time: for a list, squeue loads every job of the cluster. It shows live jobs unasked,
  // whereas --states=RUNNING would hide one that is paused or being signalled.
  for (const std::string& id : ids) {
    std::vector<std::string> call{
        "/bin/sh",    "-c",    R"(exec "$0" "$@" 2>&1)",  squeue,
        "--noheader", "--all", "--jobs=" + number_of(id), "--format=%i|%T|%r"};
    if (const auto cluster = cluster_option(id)) call.push_back(*cluster);
    bool is_forgotten = false;
    const auto note = [&](const std::string& line) {
      is_forgotten |= line.find("Invalid job id") != std::string::npos;
      const auto parts = split(line, '|');
      if (parts.size() < 3) return;
      const bool waits = parts[1] == "PENDING" && parts[2] != "None";
      jobs.push_back(
          {std::string(parts[0]), lowered(parts[1]), std::string(waits ? parts[2] : "")});
    };
    if (read_program(call, "", note) != 0 && !is_forgotten) return std::nullopt;
  }
  return jobs;
}

}  // namespace flowlab
