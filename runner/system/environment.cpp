#include "runner/system/environment.hpp"

#include <unistd.h>

#include <algorithm>
#include <cstdlib>

#include "runner/build_info.hpp"
#include "runner/system/affinity.hpp"
#include "runner/system/program.hpp"

namespace flowlab {
namespace {

bool starts_with_any(const std::string& text, std::initializer_list<const char*> prefixes) {
  return std::ranges::any_of(prefixes, [&](const char* start) { return text.starts_with(start); });
}

/// By default an idle thread spins for milliseconds, which a run's CPU budget would pay for.
/// Nothing if the user has chosen how threads wait.
std::vector<std::string> short_spin_variables(const std::vector<std::string>& inherited) {
  for (const std::string& variable : inherited) {
    if (starts_with_any(variable, {"OMP_WAIT_POLICY=", "GOMP_SPINCOUNT=", "KMP_BLOCKTIME="}))
      return {};
  }
  return {"GOMP_SPINCOUNT=10000", "KMP_BLOCKTIME=0"};
}

}  // namespace

std::vector<std::string> own_environment() {
  std::vector<std::string> variables;
  for (char** variable = environ; *variable; ++variable) variables.emplace_back(*variable);
  return variables;
}

std::vector<std::string> worker_environment(const std::vector<std::string>& inherited) {
  std::vector<std::string> variables;
  for (const std::string& variable : inherited) {
    // A user's program that uses MPI would try to join our job.
    const bool of_launcher = starts_with_any(variable, {"OMPI_", "PMIX_", "PMI_"}) &&
                             !variable.starts_with("OMPI_ALLOW_RUN_AS_ROOT");
    // All workers of a rank would bind to the same first core.
    const bool binds = starts_with_any(
        variable, {"OMP_PROC_BIND=", "OMP_PLACES=", "GOMP_CPU_AFFINITY=", "KMP_AFFINITY="});
    if (!of_launcher && !binds) variables.push_back(variable);
  }
  for (auto& variable : short_spin_variables(inherited)) variables.push_back(std::move(variable));
  return variables;
}

void restart_with_short_spins(const std::vector<std::string>& words) {
  const auto variables = short_spin_variables(own_environment());
  if (variables.empty()) return;
  for (const std::string& variable : variables) {
    const auto equals = variable.find('=');
    setenv(variable.substr(0, equals).c_str(), variable.substr(equals + 1).c_str(), 1);
  }
  std::vector<std::string> again = words;
  again.front() = program_path();
  return_to_all_places();
  exec_program(again);
}

}  // namespace flowlab
