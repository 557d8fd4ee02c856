#include "runner/system/affinity.hpp"

#include <omp.h>
#include <sched.h>

#include <array>
#include <fstream>
#include <map>

#include "flowlab/model/words.hpp"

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

std::string cpu_model() {
  std::map<std::string, std::string, std::less<>> facts;
  std::ifstream file("/proc/cpuinfo");
  for (std::string line; std::getline(file, line) && !line.empty();) {
    const auto colon = line.find(':');
    facts.emplace(trimmed(line.substr(0, colon)), trimmed(line.substr(colon + 1)));
  }
  // x86, ARM or POWER. Virtual machines give several generations one name, hence the numbers.
  const std::string name = facts["model name"] + facts["cpu"];
  const std::string numbers =
      facts["cpu family"] + facts["CPU implementer"] + "/" + facts["model"] + facts["CPU part"];
  return std::string(trimmed(numbers == "/" ? name : name + " (" + numbers + ")"));
}

}  // namespace flowlab
