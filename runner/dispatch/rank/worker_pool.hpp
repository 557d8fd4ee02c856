#pragma once

#include <map>
#include <set>

#include "runner/dispatch/rank/worker_link.hpp"

namespace flowlab {

/// The workers of one rank.
class WorkerPool {
 public:
  /// Gets each message for the master, with the worker's number at the front of its payload.
  explicit WorkerPool(WorkerLink::Report report);
  ~WorkerPool() { end_all(); }

  void set_up(std::string_view setup) { setup_ = setup; }
  void assign(const WorkerAssignment& assignment);

  /// Sleeps until a worker needs attention, at most so long, and gives it.
  void attend(double seconds);

  /// Leaves no process behind.
  void end_all();

 private:
  WorkerLink::Source find_source(const WorkerAssignment& assignment) const;
  bool all_have_long_queues() const;
  void end_orphans();

  WorkerLink::Report report_;
  std::string setup_;
  std::map<std::uint64_t, WorkerLink> workers_;
  /// Children that we inherited through exec, such as a `tee` for our output.
  std::set<pid_t> strangers_;
  bool just_heard_ = false;
};

}  // namespace flowlab
