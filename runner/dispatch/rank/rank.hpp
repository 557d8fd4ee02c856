#pragma once

#include <vector>

#include "runner/dispatch/rank/cores.hpp"
#include "runner/dispatch/rank/network.hpp"
#include "runner/dispatch/rank/worker_pool.hpp"
#include "runner/system/signals.hpp"

namespace flowlab {

/// One process of a launch. It relays between the master and its own workers, and sleeps between
/// times. Rank 0 is the master too.
class Rank {
 public:
  Rank();
  /// The master dismisses the others if it has not yet.
  ~Rank();

  bool is_master() const { return network_.rank() == 0; }

  /// All that the other ranks do. Returns when they are dismissed.
  void serve();

  // The rest is for the master.

  /// By rank. Waits until all have reported.
  const std::vector<Seat>& seats();

  void send(int rank, Message kind, std::string_view payload) {
    network_.send(rank, kind, payload);
  }

  /// Relays for a moment, at most 50 ms, and gives the workers' answers to `listener`.
  void turn(const Network::Handler& listener);

  /// The most urgent signal that any rank has had.
  StopRequest stop_request() const { return std::max(stop_request_, signalled_stop()); }

  /// Ends the workers of all ranks. Their last answers still go to `listener`.
  void dismiss(const Network::Handler& listener);

 private:
  void handle(int sender, Message kind, ByteReader payload, const Network::Handler& listener);
  double pause_seconds() const;

  Seat seat_ = own_seat();
  Network network_;
  WorkerPool pool_;
  std::vector<Seat> seats_;
  int greeted_ = 0;
  int departed_ = 0;
  bool dismissed_ = false;
  StopRequest stop_request_ = StopRequest::none;
  double last_activity_ = 0;
};

}  // namespace flowlab
