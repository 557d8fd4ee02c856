#include "runner/dispatch/worker/external_run.hpp"

#include <fcntl.h>
#include <fmt/format.h>
#include <sys/wait.h>

#include <cstdlib>

#include "flowlab/model/input_error.hpp"
#include "flowlab/model/words.hpp"
#include "runner/dispatch/protocol/failure.hpp"
#include "runner/dispatch/worker/supervised_program.hpp"
#include "runner/system/files.hpp"

namespace flowlab {
namespace {

/// On this node, and new for each run, so that no run can spoil it for the next.
class InstanceFile {
 public:
  explicit InstanceFile(const std::string& json)
      : path_(absolute(std::filesystem::temp_directory_path()) / "flowlab-XXXXXX.json") {
    const Descriptor file(mkostemps(path_.data(), 5, O_CLOEXEC));
    if (file && write_all(file.get(), json)) return;
    const int error_number = errno;
    if (file) std::remove(path_.c_str());
    throw StorageError(path_, error_number);
  }
  ~InstanceFile() { std::remove(path_.c_str()); }
  InstanceFile(const InstanceFile&) = delete;

  const std::string& path() const { return path_; }

 private:
  std::string path_;
};

ExternalCommand filled_in(ExternalCommand command,
                          const std::map<std::string, std::string>& values) {
  for (std::string& word : command.argv) {
    for (const auto& [mark, value] : values) {
      for (auto at = word.find(mark); at != std::string::npos; at = word.find(mark, at)) {
        word.replace(at, mark.size(), value);
        at += value.size();
      }
    }
  }
  return command;
}

/// Throws InputError.
Outcome scored(const Instance& instance, const ProgramEnding& ending) {
  const std::string_view output = trimmed(ending.output);
  if (output.empty()) throw InputError("it printed nothing");
  const std::string_view line = output.substr(output.find_last_of("\r\n") + 1);
  Solution solution{.cpu_seconds = ending.cpu_seconds, .wall_seconds = ending.wall_seconds};
  try {
    solution.order = parse_sequence(line, instance.jobs);
  } catch (const InputError& error) {
    throw InputError(
        fmt::format("its last line, '{}', is not an order: {}", line.substr(0, 80), error.what()));
  }
  solution.score = evaluate(instance, solution.order);
  return solved(std::move(solution));
}

}  // namespace

Attempt run_external(const Instance& instance, const std::string& instance_json,
                     const Treatment& treatment, std::uint64_t seed, const WorkerSetup& setup) {
  const DeferredTermination until_cleaned_up;
  const InstanceFile file(instance_json);
  const auto seconds = treatment.budget.cpu_seconds(instance.jobs, instance.machines);
  const auto command = filled_in(treatment.command.value(),
                                 {{"{instance}", file.path()},
                                  {"{seed}", std::to_string(seed)},
                                  {"{threads}", std::to_string(setup.threads)},
                                  {"{seconds}", number_text(seconds.value_or(0))},
                                  {"{iterations}", number_text(treatment.budget.amount)}});
  const ProgramEnding ending = supervise(command, setup.memory_limit_mb);

  const auto failed = [&](Status status, const std::string& reason) {
    return failure(status, reason, ending.errors, ending.wall_seconds);
  };
  if (ending.cause == ProgramEnding::Cause::timeout) {
    return {failed(Status::timeout, timeout_reason(command.timeout.value()))};
  }
  if (ending.cause == ProgramEnding::Cause::memory) {
    return {failed(Status::error, memory_reason(setup.memory_limit_mb))};
  }
  if (ending.wait_status != 0) {
    return {failed(WIFSIGNALED(ending.wait_status) ? Status::crashed : Status::error,
                   "ended with " + ending_text(ending.wait_status)),
            killed_from_outside(ending.wait_status)};
  }
  try {
    return {scored(instance, ending)};
  } catch (const InputError& error) {
    return {failed(Status::error, error.what())};
  }
}

}  // namespace flowlab
