#pragma once

#include <map>
#include <memory>
#include <string>

#include "runner/dispatch/worker/external_run.hpp"
#include "runner/system/python_process.hpp"

/// Runs of plugins and Python functions. Both throw NodeFault where this node lacks what the master
/// had, or has another build of it.
namespace flowlab {

const Algorithm& plugin_algorithm(const Treatment& treatment);

/// Keeps one Python for each file, which imports it once and then does run after run.
class PythonRuns {
 public:
  /// The options' parameters are unused. `source` must stay the same until forget_instance().
  Attempt run(const InstanceSource& source, const Problem& problem, const Treatment& treatment,
              const SolveOptions& options, double memory_limit_mb = 0);

  void forget_instance();
  void end_all() { by_file_.clear(); }

 private:
  struct Importer {
    std::unique_ptr<PythonProcess> process;
    bool has_instance = false;
  };

  std::map<std::string, Importer> by_file_;
};

}  // namespace flowlab
