#pragma once

#include <filesystem>
#include <optional>
#include <string>
#include <vector>

#include "runner/launch/submission.hpp"
#include "runner/store/model/results.hpp"

namespace flowlab {

/// How far an experiment is: its results, those of shards that are not merged yet, and its jobs.
struct Situation {
  Results results;
  /// How many files of shards were added up.
  std::size_t shards = 0;
  /// Something is writing one of the files.
  bool running = false;
  /// That of the last launch, or empty.
  std::string last_job;
  /// The SLURM jobs that may still have work to do, and those of them that SLURM still has.
  std::vector<std::string> job_ids;
  std::optional<std::vector<QueuedJob>> queue;
};

/// Throws InputError if there are neither results nor a job that may bring some.
Situation read_situation(const std::filesystem::path& file);

}  // namespace flowlab
