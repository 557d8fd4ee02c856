#pragma once

#include <sys/types.h>

#include "runner/system/files.hpp"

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

}  // namespace flowlab
