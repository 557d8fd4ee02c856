#include "runner/dispatch/spawn.hpp"

#include <spawn.h>
#include <unistd.h>

#include <algorithm>
#include <csignal>
#include <cstdlib>
#include <system_error>

#include "runner/build_info.hpp"
#include "runner/dispatch/cores.hpp"
#include "runner/dispatch/processes.hpp"
#include "runner/launch/program.hpp"

namespace flowlab {
namespace {

bool starts_with_any(const std::string& text, std::initializer_list<const char*> prefixes) {
  return std::ranges::any_of(prefixes, [&](const char* start) { return text.starts_with(start); });
}

std::vector<std::string> own_environment() {
  std::vector<std::string> variables;
  for (char** variable = environ; *variable; ++variable) variables.emplace_back(*variable);
  return variables;
}

/// By default an idle thread spins for milliseconds, which a run's CPU budget would pay for.
/// Nothing if the user has chosen how threads wait.
std::vector<std::string> short_spin_variables(const std::vector<std::string>& inherited) {
  for (const std::string& variable : inherited) {
    if (starts_with_any(variable, {"OMP_WAIT_POLICY=", "GOMP_SPINCOUNT=", "KMP_BLOCKTIME="}))
      return {};
  }
  return {"GOMP_SPINCOUNT=10000", "KMP_BLOCKTIME=0"};
}

/// In a process group of its own, so that Ctrl-C reaches the rank alone.
void set_spawn_attributes(posix_spawnattr_t& attributes) {
  sigset_t signals;
  sigfillset(&signals);
  posix_spawnattr_setsigdefault(&attributes, &signals);
  sigemptyset(&signals);
  sigaddset(&signals, SIGUSR1);
  posix_spawnattr_setsigmask(&attributes, &signals);
  posix_spawnattr_setflags(&attributes,
                           POSIX_SPAWN_SETSIGDEF | POSIX_SPAWN_SETSIGMASK | POSIX_SPAWN_SETPGROUP);
}

}  // namespace

std::vector<std::string> worker_environment(const std::vector<std::string>& inherited) {
  std::vector<std::string> variables;
  for (const std::string& variable : inherited) {
    // A user's program that uses MPI would try to join our job.
    const bool of_launcher = starts_with_any(variable, {"OMPI_", "PMIX_", "PMI_"}) &&
                             !variable.starts_with("OMPI_ALLOW_RUN_AS_ROOT");
    // All workers of a rank would bind to the same first core.
    const bool binds = starts_with_any(
        variable, {"OMP_PROC_BIND=", "OMP_PLACES=", "GOMP_CPU_AFFINITY=", "KMP_AFFINITY="});
    if (!of_launcher && !binds) variables.push_back(variable);
  }
  for (auto& variable : short_spin_variables(inherited)) variables.push_back(std::move(variable));
  return variables;
}

void restart_with_short_spins(const std::vector<std::string>& words) {
  const auto variables = short_spin_variables(own_environment());
  if (variables.empty()) return;
  for (const std::string& variable : variables) {
    const auto equals = variable.find('=');
    setenv(variable.substr(0, equals).c_str(), variable.substr(equals + 1).c_str(), 1);
  }
  std::vector<std::string> again = words;
  again.front() = program_path();
  return_to_all_places();
  exec_program(again);
}

SpawnedWorker spawn_worker() {
  static const std::vector<std::string> words{program_path(), "worker"};
  static const std::vector<std::string> variables = worker_environment(own_environment());
  Pipe input;
  Pipe output;
  Pipe errors;

  posix_spawn_file_actions_t streams;
  posix_spawn_file_actions_init(&streams);
  posix_spawn_file_actions_adddup2(&streams, input.reading.get(), STDIN_FILENO);
  posix_spawn_file_actions_adddup2(&streams, output.writing.get(), STDOUT_FILENO);
  posix_spawn_file_actions_adddup2(&streams, errors.writing.get(), STDERR_FILENO);
  posix_spawnattr_t attributes;
  posix_spawnattr_init(&attributes);
  set_spawn_attributes(attributes);

  pid_t id = 0;
  const int error = posix_spawn(&id, "/proc/self/exe", &streams, &attributes,
                                exec_list(words).data(), exec_list(variables).data());
  posix_spawnattr_destroy(&attributes);
  posix_spawn_file_actions_destroy(&streams);
  if (error != 0) throw std::system_error(error, std::generic_category(), "posix_spawn");
  return {id, without_blocking(std::move(input.writing)),
          without_blocking(std::move(output.reading)), without_blocking(std::move(errors.reading))};
}

}  // namespace flowlab
