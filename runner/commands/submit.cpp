#include <fmt/core.h>
#include <unistd.h>

#include "flowlab/model/input_error.hpp"
#include "runner/commands/command.hpp"
#include "runner/experiment/design_limits.hpp"
#include "runner/experiment/external_command.hpp"
#include "runner/launch/job_script.hpp"
#include "runner/launch/program.hpp"

namespace flowlab {
namespace {

std::vector<std::string> job_arguments(const Arguments& arguments,
                                       const std::filesystem::path& file,
                                       const std::filesystem::path& results) {
  std::vector<std::string> words = {std::filesystem::absolute(file), results};
  for (const std::string name : {"workers", "threads"}) {
    if (const auto count = arguments.integer(name, 1, limits::threads)) {
      words.insert(words.end(), {"--" + name, std::to_string(*count)});
    }
  }
  if (arguments.has("retry-failed")) words.emplace_back("--retry-failed");
  return words;
}

int submit_experiment(const Arguments& arguments) {
  const std::filesystem::path file = arguments.text("EXPERIMENT.toml");
  Experiment experiment = read_experiment(file);
  for (const auto& message : experiment.warnings) warn(message);
  const auto results =
      std::filesystem::absolute(arguments.text("output", default_results_path(file)));
  if (access(results.parent_path().c_str(), W_OK) != 0) {
    throw InputError("cannot write results in " + results.parent_path().string());
  }
  experiment.slurm.options.try_emplace("job-name", experiment.name);
  const auto job = job_arguments(arguments, file, results);
  if (arguments.has("dry-run")) {
    fmt::print("{}", job_script(experiment.slurm, arguments.rest, job));
    return exit_status::done;
  }
  // On the command line they also override SBATCH_ variables in the environment.
  std::vector<std::string> call = {locate_program("sbatch", ".")};
  call.insert(call.end(), arguments.rest.begin(), arguments.rest.end());
  if (call.front().empty()) {
    throw InputError("sbatch is not on the PATH; without SLURM, use 'flowlab run'");
  }
  if (run_program(call, job_script(experiment.slurm, {}, job)) != 0)
    throw InputError("sbatch refused the job");
  fmt::print(stderr, "Follow the {} runs with: flowlab status {}\n", experiment.run_count(),
             results.string());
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
      .options = {{"output", "RESULTS.h5", "By default the experiment file's name with .h5", 'o'},
                  {"dry-run", "", "Print the job script, and submit nothing"},
                  {"workers", "N", "Workers per task; by default its CPUs divided by threads"},
                  {"threads", "N", "Threads per run"},
                  {"retry-failed", "", "Run failed runs again"}},
      .examples = {"flowlab submit experiment.toml -- --nodes=4 --cpus-per-task=32 --time=12:00:00",
                   "flowlab submit experiment.toml --dry-run > job.sbatch"},
      .rest = Command::Rest::after_dashes,
      .run = submit_experiment};
}

}  // namespace flowlab
