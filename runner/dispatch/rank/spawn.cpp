#include "runner/dispatch/rank/spawn.hpp"

#include <spawn.h>
#include <unistd.h>

#include <csignal>
#include <system_error>

#include "runner/build_info.hpp"
#include "runner/system/environment.hpp"
#include "runner/system/processes.hpp"

namespace flowlab {
namespace {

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
