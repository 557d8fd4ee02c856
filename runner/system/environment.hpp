#pragma once

#include <string>
#include <vector>

namespace flowlab {

/// As NAME=VALUE.
std::vector<std::string> own_environment();

/// Empty if it is not set.
std::string environment_text(const char* name);

/// Removes from our environment all that describes the SLURM job or MPI launch that we are in.
void forget_surrounding_job();

/// For threaded runs outside a worker. OpenMP reads how its threads wait only when a program
/// starts, so unless that is settled this process starts again with the same `words`.
void restart_with_short_spins(const std::vector<std::string>& words);

/// A rank's environment, as NAME=VALUE, made fit for its workers.
std::vector<std::string> worker_environment(const std::vector<std::string>& inherited);

}  // namespace flowlab
