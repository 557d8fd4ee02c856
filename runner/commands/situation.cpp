#include "runner/commands/situation.hpp"

#include <algorithm>

#include "runner/store/access/shards.hpp"
#include "runner/store/access/snapshot.hpp"
#include "runner/store/access/writer_lock.hpp"
#include "runner/store/operations/merger.hpp"

namespace flowlab {
namespace {

void add_up_shards(const std::filesystem::path& file,
                   const std::vector<std::filesystem::path>& shards, Situation& situation) {
  Merger merger(situation.results);
  double seconds_left = NAN;
  std::filesystem::file_time_type newest = std::filesystem::file_time_type::min();
  std::error_code ignored;
  for (const auto& shard : shards) {
    situation.running |= is_being_written(shard);
    newest = std::max(newest, last_write_time(shard, ignored));
    try {
      const Results part = read_snapshot(shard, Reading::values).results;
      merger.add(part);
      if (part.tally().remaining > 0) seconds_left = std::fmax(seconds_left, part.seconds_left);
      ++situation.shards;
    } catch (const InputError&) {
      // Unless the merge has just taken it.
      if (results_exist(shard)) throw;
    }
  }
  if (results_exist(file)) {
    Results whole = read_snapshot(file, Reading::values).results;
    if (whole.design.text == situation.results.design.text) {
      merger.add(whole);
    } else if (situation.shards == 0 || last_write_time(file, ignored) > newest) {
      // The experiment has changed since the shards ran.
      situation.results = std::move(whole);
      situation.shards = 0;
      return;
    }
  }
  merger.finish();
  situation.results.seconds_left = seconds_left;
}

}  // namespace

Situation read_situation(const std::filesystem::path& file) {
  Situation situation;
  // Asked first, so that "ended" and "not running" never come with counts that were about to grow.
  const auto submission = read_submission(file);
  if (submission) situation.job_ids = submission->jobs;
  situation.queue = queued_jobs(situation.job_ids);
  situation.running = is_being_written(file);

  const std::uint64_t count = submission ? submission->shards : 0;
  std::vector<std::filesystem::path> shards;
  if (count > 0 || !results_exist(file)) shards = shard_files(file, count);
  Results& results = situation.results;
  if (!shards.empty()) {
    add_up_shards(file, shards, situation);
  } else if (results_exist(file) || !submission) {
    results = read_snapshot(file, Reading::values).results;
  } else if (situation.queue && situation.queue->empty()) {
    throw InputError("there is no " + file.string() + ", and job " + submission->jobs.back() +
                     " has ended; see its log");
  } else {
    results.design = {
        .name = submission->name, .runs = submission->runs, .shard_runs = submission->runs};
  }

  if (!results.sessions.empty()) situation.last_job = results.sessions.back().at("slurm_job_id");
  if (!submission && !situation.last_job.empty() && results.tally().remaining > 0) {
    // A job script that was submitted by hand.
    situation.job_ids = {situation.last_job};
    situation.queue = queued_jobs(situation.job_ids);
  }
  return situation;
}

}  // namespace flowlab
