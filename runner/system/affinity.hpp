#pragma once

#include <vector>

namespace flowlab {

/// With OMP_PROC_BIND or OMP_PLACES set, OpenMP bound us to one place before main began.
void return_to_all_places();

/// The affinity mask of this thread.
std::vector<int> allowed_cpus();

}  // namespace flowlab
