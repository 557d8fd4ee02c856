#include <fmt/format.h>
#include <unistd.h>

#include "flowlab/model/input_error.hpp"
#include "runner/commands/design_options.hpp"
#include "runner/experiment/design_limits.hpp"
#include "runner/launch/job_script.hpp"
#include "runner/notices.hpp"
#include "runner/store/access/snapshot.hpp"
#include "runner/system/program.hpp"

namespace flowlab {
namespace {

std::vector<std::string> job_arguments(const Arguments& arguments, const DesignRequest& request) {
  std::vector<std::string> words = {std::filesystem::absolute(arguments.text("EXPERIMENT.toml")),
                                    absolute(request.results)};
  if (const auto workers = arguments.integer("workers", 1, limits::threads)) {
    words.push_back(fmt::format("--workers={}", *workers));
  }
  if (arguments.has("threads")) words.push_back(fmt::format("--threads={}", request.threads));
  if (arguments.has("shard")) words.push_back("--shard=" + request.shard.text());
  if (request.retry_failed) words.emplace_back("--retry-failed");
  return words;
}

/// Better now than after hours in the queue.
void check_job_results(const std::filesystem::path& results) {
  const auto folder = absolute(results).parent_path();
  if (access(folder.c_str(), W_OK) != 0) throw InputError("cannot write in " + folder.string());
  if (results_exist(results)) read_snapshot(results, Reading::values);
}

int submit_experiment(const Arguments& arguments) {
  const DesignRequest request = read_design_request(arguments);
  const auto job = job_arguments(arguments, request);
  SlurmSettings settings = request.experiment.slurm;
  settings.options.try_emplace("job-name", request.experiment.name);
  if (arguments.has("dry-run")) {
    fmt::print("{}", job_script(settings, arguments.rest, job));
    return exit_status::done;
  }
  check_job_results(request.results);
  // On the command line, options also override SBATCH_ variables in the environment.
  std::vector<std::string> call = {locate_program("sbatch", ".")};
  call.insert(call.end(), arguments.rest.begin(), arguments.rest.end());
  if (call.front().empty()) {
    throw InputError("sbatch is not on the PATH; without SLURM, use 'flowlab run'");
  }
  if (run_program(call, job_script(settings, {}, job)) != 0) {
    throw InputError("sbatch refused the job, or with --wait the job failed");
  }
  tell("Follow it with: flowlab status " + request.results.string());
  return exit_status::done;
}

}  // namespace

Command submit_command() {
  return {
      .name = "submit",
      .summary = "Submit an experiment to SLURM",
      .details =
          R"(Checks the experiment and submits one job, which stops before its time limit and requeues itself
until every run is made. Resources come from the file's [slurm] table and from the sbatch options
after "--", which override it.)",
      .operands = {{"EXPERIMENT.toml"}},
      .options = with_design_options(
          {{"workers", "N", "Runs at a time per task; by default its CPUs / threads"},
           {"dry-run", "", "Print the job script, and submit nothing"}}),
      .examples = {"flowlab submit experiment.toml -- --nodes=4 --cpus-per-task=32 --time=12:00:00",
                   "flowlab submit experiment.toml --dry-run > job.sbatch"},
      .rest = Command::Rest::after_dashes,
      .run = submit_experiment};
}

}  // namespace flowlab
