#include "runner/system/affinity.hpp"

#include <omp.h>
#include <sched.h>

#include <array>

namespace flowlab {
namespace {

/// One cpu_set_t holds only 1024.
using WideMask = std::array<cpu_set_t, 8>;

}  // namespace

void return_to_all_places() {
  if (omp_get_num_places() == 0) return;
  WideMask mask{};
  for (int place = 0; place < omp_get_num_places(); ++place) {
    std::vector<int> cpus(omp_get_place_num_procs(place));
    omp_get_place_proc_ids(place, cpus.data());
    for (const int cpu : cpus) CPU_SET_S(cpu, sizeof mask, mask.data());
  }
  sched_setaffinity(0, sizeof mask, mask.data());
}

std::vector<int> allowed_cpus() {
  std::vector<int> cpus;
  WideMask mask{};
  sched_getaffinity(0, sizeof mask, mask.data());
  for (int cpu = 0; cpu < static_cast<int>(8 * sizeof mask); ++cpu) {
    if (CPU_ISSET_S(cpu, sizeof mask, mask.data())) cpus.push_back(cpu);
  }
  return cpus;
}

}  // namespace flowlab
