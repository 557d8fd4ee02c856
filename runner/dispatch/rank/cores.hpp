#pragma once

#include <optional>
#include <string>
#include <vector>

namespace flowlab {

/// Where a rank runs.
struct Seat {
  std::string host;
  std::string version;
  /// Its affinity mask.
  std::vector<int> cpus;
  /// SLURM_CPUS_PER_TASK, or 0.
  int cpus_per_task = 0;
  /// What SLURM has given to all of our ranks on this host, or 0.
  int cpus_on_node = 0;
  std::string cpu_model;
  /// Ranks that agree in this find the same programs and folders.
  std::string surroundings;
};

/// Also undoes OpenMP's binding of this thread, which the workers would inherit.
Seat own_seat();

struct Staffing {
  /// By rank.
  std::vector<int> workers;
  /// Set if some rank has more threads than cores.
  std::optional<std::string> warning;
};

/// Fills each rank's cores, unless the user gave `workers`. Ranks whose masks overlap share.
Staffing staff_ranks(const std::vector<Seat>& seats, std::optional<int> workers, int threads);

}  // namespace flowlab
