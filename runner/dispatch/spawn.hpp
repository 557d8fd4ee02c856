#pragma once

#include <sys/types.h>

#include <string>
#include <vector>

#include "runner/store/files.hpp"

namespace flowlab {

/// A worker's process and our ends of its three streams, none of which blocks.
struct SpawnedWorker {
  pid_t id = 0;
  Descriptor input;
  Descriptor output;
  Descriptor errors;
};

/// Starts this very program, even if its file has been replaced. Throws std::system_error.
SpawnedWorker spawn_worker();

/// For threaded runs outside a worker. OpenMP reads how its threads wait only when a program
/// starts, so unless that is settled this process starts again with the same `words`.
void restart_with_short_spins(const std::vector<std::string>& words);

/// A rank's environment, as NAME=VALUE, made fit for its workers.
std::vector<std::string> worker_environment(const std::vector<std::string>& inherited);

}  // namespace flowlab
