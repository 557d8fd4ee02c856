#pragma once

#include <vector>

#include "flowlab/model/instance.hpp"
#include "flowlab/model/sequence.hpp"

/// The reference evaluator: plain enough to check by eye. Every reported value comes from here,
/// and every kernel is tested against it. A partial order is scored as if its jobs were all.
namespace flowlab {

struct Score {
  double objective = 0;
  double makespan = 0;
  double flowtime = 0;
};

/// One sublot of one job on one machine. All indices count from 0.
struct Operation {
  Job job = 0;
  int sublot = 0;
  int machine = 0;
  int line = 0;
  double setup_start = 0;
  double setup_end = 0;
  double start = 0;
  double end = 0;
  /// Due-date objective only.
  double resource = 0;
};

struct Schedule {
  Score score;
  /// By position, then sublot, then machine.
  std::vector<Operation> operations;
  /// One per line; due-date objective only.
  std::vector<double> due_dates;
};

Score evaluate(const Instance& instance, SequenceView order);

Schedule build_schedule(const Instance& instance, SequenceView order);

}  // namespace flowlab
