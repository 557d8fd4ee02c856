#include "runner/dispatch/worker/code_runs.hpp"

#include <fmt/format.h>
#include <sys/wait.h>

#include <csignal>
#include <cstring>

#include "flowlab/model/input_error.hpp"
#include "flowlab/plugins/loader.hpp"
#include "runner/dispatch/protocol/failure.hpp"
#include "runner/system/clock.hpp"
#include "runner/system/process_facts.hpp"
#include "runner/system/processes.hpp"

namespace flowlab {
namespace {

constexpr double longest_import_seconds = 300;

NodeFault another_build(const UserCode& code) {
  return NodeFault(code.file().string() + " is not the file that this launch began with");
}

std::string unchanged_bytes(const UserCode& code) {
  auto bytes = file_bytes(code.file());
  if (!bytes) {
    throw NodeFault(fmt::format("cannot use {}: {}", code.file().string(), std::strerror(errno)));
  }
  if (code_hash(*bytes) != code.hash) throw another_build(code);
  return std::move(*bytes);
}

std::unique_ptr<PythonProcess> import_file(const UserCode& code) {
  const std::string source = unchanged_bytes(code);
  std::unique_ptr<PythonProcess> process;
  try {
    process = std::make_unique<PythonProcess>(code.interpreter);
  } catch (const std::runtime_error& error) {
    throw NodeFault(code.interpreter + " " + error.what());
  }
  Stopwatch waited;
  const auto answer = process->ask({"load", code.folder, code.file(), source},
                                   [&] { return waited.seconds() > longest_import_seconds; });
  if (!answer) throw NodeFault("Python did not get through importing " + code.file().string());
  if (answer->front() != "ok") throw NodeFault(answer->back());
  return process;
}

PythonProcess::Fields run_request(const InstanceSource* source, const Problem& problem,
                                  const Treatment& treatment, const SolveOptions& options) {
  std::string problem_lines;
  for (const auto& name : problem_option_names()) {
    problem_lines += name + "=" + problem_option(problem, name) + "\n";
  }
  std::string replay = options.replay ? "" : "none";
  for (const auto question : options.replay.value_or(ClockLog())) {
    replay += std::to_string(question) + " ";
  }
  PythonProcess::Fields request{"run",
                                source ? std::to_string(static_cast<int>(source->kind)) : "",
                                source ? source->text : "",
                                problem_lines,
                                treatment.code.value().function(),
                                options.budget.text(),
                                std::to_string(options.seed),
                                std::to_string(options.threads),
                                std::to_string(options.trace_points),
                                sequence_text(options.start),
                                replay};
  for (const auto& [name, value] : treatment.parameters) {
    request.push_back(fmt::format("{}={}", name, value));
  }
  return request;
}

bool is_above(pid_t process, double limit_mb) {
  const auto facts = limit_mb > 0 ? process_facts(process) : std::nullopt;
  return facts && static_cast<double>(facts->resident_bytes) > 1e6 * limit_mb;
}

}  // namespace

const Algorithm& plugin_algorithm(const Treatment& treatment) {
  const UserCode& code = treatment.code.value();
  static std::map<std::string, const Plugin*> by_hash;
  const Plugin*& plugin = by_hash[code.hash];
  if (!plugin) {
    // First, so that no code of another build runs, and again, as the file may change between.
    unchanged_bytes(code);
    try {
      const Plugin& loaded = load_plugin(code.file());
      if (loaded.hash != code.hash) throw another_build(code);
      plugin = &loaded;
    } catch (const InputError& error) {
      throw NodeFault(error.what());
    }
  }
  return plugin->algorithm(treatment.name);
}

Attempt PythonRuns::run(const InstanceSource& source, const Problem& problem,
                        const Treatment& treatment, const SolveOptions& options,
                        double memory_limit_mb) {
  const UserCode& code = treatment.code.value();
  Importer& python = by_file_[code.file()];
  const bool is_fresh = !python.process;
  if (is_fresh) python = {import_file(code)};

  Stopwatch watch;
  std::optional<Outcome> given_up;
  const auto gives_up = [&] {
    if (const double seconds = watch.seconds(); seconds > code.timeout.value_or(INFINITY)) {
      given_up = failure(Status::timeout, timeout_reason(*code.timeout), "", seconds);
    } else if (is_above(python.process->id(), memory_limit_mb)) {
      given_up = failure(Status::error, memory_reason(memory_limit_mb), "", seconds);
    }
    return given_up.has_value();
  };
  const auto answer = python.process->ask(
      run_request(python.has_instance ? nullptr : &source, problem, treatment, options), gives_up);
  if (answer && answer->front() == "ok") {
    python.has_instance = true;
    ByteReader outcome(answer->back());
    return {read_outcome(outcome)};
  }
  if (answer) return {failure(Status::error, answer->back(), "", watch.seconds())};

  const int wait_status = python.process->end();
  python = {};
  // What the function started has become ours, and would take the cores of the next runs.
  std::set<pid_t> other_pythons;
  for (const auto& [file, other] : by_file_) {
    if (other.process) other_pythons.insert(other.process->id());
  }
  end_children(other_pythons);
  if (given_up) return {*given_up};
  // `ulimit -t` counts the earlier runs of the process too.
  const bool worn_out = !is_fresh && WIFSIGNALED(wait_status) && WTERMSIG(wait_status) == SIGXCPU;
  return {failure(Status::crashed, "Python ended with " + ending_text(wait_status), "",
                  watch.seconds()),
          worn_out || killed_from_outside(wait_status)};
}

void PythonRuns::forget_instance() {
  for (auto& [file, python] : by_file_) python.has_instance = false;
}

}  // namespace flowlab
