#pragma once

#include <map>
#include <optional>
#include <vector>

#include "runner/dispatch/master/scheduler.hpp"

namespace flowlab {

/// A worker by its rank and its number there.
struct WorkerAddress {
  int rank = 0;
  int number = 0;
};

/// Wall seconds after which a run counts as hung; may be infinite. `given` is --timeout.
double run_timeout(const Treatment& treatment, const Shape& shape, std::optional<double> given);

/// Turns batches into messages, and sends a rank no instance that it holds.
class Assigner {
 public:
  Assigner(const Experiment& experiment, std::optional<double> timeout)
      : experiment_(&experiment), timeout_(timeout), problems_(experiment.instances.size()) {}

  std::string assignment(WorkerAddress worker, const std::vector<Ticket>& batch);

 private:
  struct RankSources {
    std::map<int, const InstanceSource*> by_worker;
    std::map<const InstanceSource*, int> holders;
  };

  /// Notes that the worker has the source from now on, and says whether its rank had it.
  bool hand_over(WorkerAddress worker, const InstanceSource* source);

  const Experiment* experiment_;
  std::optional<double> timeout_;
  std::map<int, RankSources> ranks_;
  /// By instance, packed at first use.
  std::vector<std::string> problems_;
};

}  // namespace flowlab
