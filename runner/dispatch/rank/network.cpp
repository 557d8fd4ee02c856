#include "runner/dispatch/rank/network.hpp"

#include <mpi.h>

#include <cstdlib>
#include <list>
#include <set>
#include <thread>
#include <utility>

#include "runner/dispatch/rank/launcher.hpp"
#include "runner/notices.hpp"
#include "runner/system/ticker.hpp"

namespace flowlab {
namespace {

/// MPI counts in int.
constexpr std::size_t largest_piece = 64 << 20;
/// Keeps a flood of messages from starving the journal.
constexpr int most_receives_at_once = 4096;

bool has_process_manager() {
  return std::getenv("OMPI_COMM_WORLD_SIZE") || std::getenv("PMIX_RANK") || std::getenv("PMI_RANK");
}

}  // namespace

struct Network::Transfers {
  struct Transfer {
    int peer = 0;
    std::string bytes;
    MPI_Request request = MPI_REQUEST_NULL;

    bool done() {
      int done = 0;
      MPI_Test(&request, &done, MPI_STATUS_IGNORE);
      return done != 0;
    }
  };

  std::list<Transfer> sending;
  std::list<Transfer> receiving;

  void send(int rank, std::string_view bytes) {
    for (std::size_t start = 0; start < bytes.size(); start += largest_piece) {
      sending.push_back({rank, std::string(bytes.substr(start, largest_piece))});
      Transfer& piece = sending.back();
      MPI_Isend(piece.bytes.data(), static_cast<int>(piece.bytes.size()), MPI_BYTE, rank, 0,
                MPI_COMM_WORLD, &piece.request);
    }
  }

  bool forget_sent() {
    sending.remove_if([](Transfer& transfer) { return transfer.done(); });
    return sending.empty();
  }
};

Network::Network() {
  // A lone rank needs no MPI, which could start only once in a step, and only under its own kind.
  const std::optional<int> copies = copies_launched();
  if (copies != 1 && has_process_manager()) {
    int provided = 0;
    MPI_Init_thread(nullptr, nullptr, MPI_THREAD_FUNNELED, &provided);
    MPI_Comm_rank(MPI_COMM_WORLD, &rank_);
    MPI_Comm_size(MPI_COMM_WORLD, &size_);
    transfers_ = std::make_unique<Transfers>();
  }
  if (size_ == 1 && copies.value_or(1) > 1) refuse_lone_copies(copies.value_or(1));
}

void Network::abandon() {
  if (std::exchange(abandoned_, true) || !transfers_ || rank_ != 0) return;
  // MPICH 5's launcher would wait for the lost rank. By then the results are saved.
  on_exit(
      [](int status, void*) {
        std::fflush(nullptr);
        MPI_Abort(MPI_COMM_WORLD, status == 0 ? EXIT_FAILURE : status);
      },
      nullptr);
}

Network::~Network() {
  if (!transfers_ || abandoned_) return;
  while (!transfers_->forget_sent()) std::this_thread::sleep_for(std::chrono::milliseconds(1));
  // MPICH 4.0 over TCP can hang here, and the job would idle to its time limit. Only the master
  // gives up, since the others may be waiting for it to save.
  std::optional<Ticker> patience;
  if (rank_ == 0) {
    patience.emplace(std::chrono::minutes(1), [] {
      warn("the results are saved, but MPI does not shut down: the launcher will report an error");
      std::fflush(nullptr);
      std::_Exit(EXIT_FAILURE);
    });
  }
  MPI_Finalize();
}

bool Network::exchange(const Handler& handle) {
  bool active = !outboxes_.empty();
  for (auto& [rank, bytes] : std::exchange(outboxes_, {})) {
    if (rank != rank_) {
      transfers_->send(rank, bytes);
    } else {
      take_messages(bytes, [&](Message kind, ByteReader payload) { handle(rank_, kind, payload); });
    }
  }
  if (size_ == 1) return active;
  transfers_->forget_sent();
  start_receiving();
  const std::size_t arriving = transfers_->receiving.size();
  finish_receiving(handle);
  return active || transfers_->receiving.size() < arriving;
}

bool Network::busy() const {
  return transfers_ && !(transfers_->sending.empty() && transfers_->receiving.empty());
}

void Network::start_receiving() {
  // A probe that finds nothing also fetches from the wire, so only a second one is conclusive.
  for (int received = 0, misses = 0; misses < 2 && received < most_receives_at_once;) {
    int found = 0;
    MPI_Message message{};
    MPI_Status status;
    MPI_Improbe(MPI_ANY_SOURCE, 0, MPI_COMM_WORLD, &found, &message, &status);
    misses = found ? 0 : misses + 1;
    if (!found) continue;
    int size = 0;
    MPI_Get_count(&status, MPI_BYTE, &size);
    transfers_->receiving.push_back({status.MPI_SOURCE, std::string(size, '\0')});
    auto& piece = transfers_->receiving.back();
    MPI_Imrecv(piece.bytes.data(), size, MPI_BYTE, &message, &piece.request);
    ++received;
  }
}

void Network::finish_receiving(const Handler& handle) {
  std::set<int> held_up;
  auto& receiving = transfers_->receiving;
  for (auto piece = receiving.begin(); piece != receiving.end();) {
    const int sender = piece->peer;
    if (held_up.contains(sender) || !piece->done()) {
      held_up.insert(sender);
      ++piece;
      continue;
    }
    std::string& inbox = inboxes_[sender].append(piece->bytes);
    piece = receiving.erase(piece);
    take_messages(inbox, [&](Message kind, ByteReader payload) { handle(sender, kind, payload); });
    if (inbox.empty()) inboxes_.erase(sender);
  }
}

}  // namespace flowlab
