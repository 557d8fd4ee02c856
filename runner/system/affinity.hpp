#pragma once

#include <string>
#include <vector>

namespace flowlab {

/// With OMP_PROC_BIND or OMP_PLACES set, OpenMP bound us to one place before main began.
void return_to_all_places();

/// The affinity mask of this thread.
std::vector<int> allowed_cpus();

/// The kind of processor, such as "AMD EPYC 7763 64-Core Processor (25/1)".
std::string cpu_model();

}  // namespace flowlab
