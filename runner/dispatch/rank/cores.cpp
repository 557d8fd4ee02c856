#include "runner/dispatch/rank/cores.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>
#include <cstdlib>
#include <map>

#include "runner/build_info.hpp"
#include "runner/system/affinity.hpp"
#include "runner/system/environment.hpp"
#include "runner/system/files.hpp"

namespace flowlab {
namespace {

/// Whole cores by rank. What rounding leaves over goes to later ranks of the same host.
std::vector<int> core_shares(const std::vector<Seat>& seats) {
  std::map<std::string, std::map<int, int>> users;
  for (const Seat& seat : seats) {
    for (const int cpu : seat.cpus) ++users[seat.host][cpu];
  }
  std::map<std::string, double> left_over;
  std::vector<int> shares;
  for (const Seat& seat : seats) {
    double& share = left_over[seat.host];
    // Some clusters do not bind a job to the cores that it was given.
    const auto visible = static_cast<double>(users[seat.host].size());
    const double ours = seat.cpus_on_node > 0 ? std::min(1.0, seat.cpus_on_node / visible) : 1;
    for (const int cpu : seat.cpus) share += ours / users[seat.host][cpu];
    const int whole = static_cast<int>(std::floor(share + 1e-6));
    share -= whole;
    shares.push_back(seat.cpus_per_task > 0 ? std::min(whole, seat.cpus_per_task) : whole);
  }
  return shares;
}

}  // namespace

Seat own_seat() {
  return_to_all_places();
  Seat seat{host_name(), full_version(), allowed_cpus()};
  seat.cpus_per_task = std::atoi(environment_text("SLURM_CPUS_PER_TASK").c_str());
  seat.cpus_on_node = std::atoi(environment_text("SLURM_CPUS_ON_NODE").c_str());
  seat.cpu_model = cpu_model();
  std::error_code ignored;
  seat.surroundings =
      seat.host + std::filesystem::read_symlink("/proc/self/ns/mnt", ignored).string();
  for (const char* name : {"PATH", "LD_LIBRARY_PATH", "TMPDIR"}) {
    seat.surroundings += "\n" + environment_text(name);
  }
  return seat;
}

Staffing staff_ranks(const std::vector<Seat>& seats, std::optional<int> workers, int threads) {
  Staffing staffing;
  for (const int share : core_shares(seats)) {
    const std::size_t rank = staffing.workers.size();
    const int cores = std::max(1, share);
    const int count = workers.value_or(std::max(1, cores / threads));
    staffing.workers.push_back(count);
    if (count * threads <= cores || staffing.warning) continue;
    staffing.warning = fmt::format(
        "rank {} on {} has {} core{} for {} threads ({} worker{} x {}), so they will take turns. "
        "Ask for fewer, or give it more: 'mpirun --bind-to none', 'mpirun --map-by slot:PE={}' or "
        "'srun --cpus-per-task={}'",
        rank, seats[rank].host, cores, cores == 1 ? "" : "s", count * threads, count,
        count == 1 ? "" : "s", threads, count * threads, count * threads);
  }
  return staffing;
}

}  // namespace flowlab
