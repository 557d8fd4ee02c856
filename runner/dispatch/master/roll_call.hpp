#pragma once

#include <functional>
#include <vector>

namespace flowlab {

/// Tells which ranks are still there. MPI reports a rank that dies, but not one whose node freezes
/// or is cut off. Only quiet ranks are asked, so a busy launch pays nothing.
class RollCall {
 public:
  using Action = std::function<void(int rank)>;

  RollCall(int ranks, double timeout_seconds) : ranks_(ranks), timeout_seconds_(timeout_seconds) {}

  /// Notes a message from the rank. False if it was given up, which is for good.
  bool hear(int rank);

  /// Asks each rank that has long been quiet, once, and gives up those that do not answer in time.
  void check(double now, const Action& ask, const Action& give_up);

 private:
  enum class State : char { heard, quiet, asked, lost };
  struct Entry {
    State state = State::heard;
    double since = 0;
  };

  std::vector<Entry> ranks_;
  double timeout_seconds_;
};

}  // namespace flowlab
