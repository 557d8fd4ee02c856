#pragma once

#include <functional>
#include <map>
#include <memory>
#include <string>

#include "runner/dispatch/protocol/messages.hpp"

namespace flowlab {

/// Ordered messages between ranks. No call waits, since a rank that waits in MPI burns a core.
/// Where there is one rank, MPI is never started.
class Network {
 public:
  using Handler = std::function<void(int sender, Message, ByteReader)>;

  /// Throws InputError if this is one of several copies that cannot reach each other.
  Network();
  ~Network();

  int rank() const { return rank_; }
  int size() const { return size_; }

  /// Goes out with the next exchange, in one piece with all else for that rank.
  void send(int rank, Message kind, std::string_view payload = {}) {
    put_message(outboxes_[rank], kind, payload);
  }

  /// Sends and receives what can be. True if there was anything.
  bool exchange(const Handler& handle);

  /// Whether a transfer is under way, which moves only while both sides exchange.
  bool busy() const;

  /// Some rank is lost, so leave without waiting for the others.
  void abandon();

 private:
  struct Transfers;

  void start_receiving();
  void finish_receiving(const Handler& handle);

  int rank_ = 0;
  int size_ = 1;
  bool abandoned_ = false;
  std::map<int, std::string> outboxes_;
  std::map<int, std::string> inboxes_;
  /// Null without MPI.
  std::unique_ptr<Transfers> transfers_;
};

}  // namespace flowlab
