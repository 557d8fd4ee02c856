#include "runner/dispatch/rank/rank.hpp"

#include "runner/notices.hpp"

namespace flowlab {
namespace {

/// A rank that takes longer than this to end its workers is lost.
constexpr double longest_farewell_seconds = 20;

void ignore_answer(int, Message, ByteReader) {}

std::string pack_seat(const Seat& seat) {
  std::string bytes;
  put_text(bytes, seat.host);
  put_text(bytes, seat.version);
  put_fixed(bytes, seat.cpus_per_task);
  put_fixed(bytes, seat.cpus_on_node);
  put_text(bytes, seat.cpu_model);
  put_text(bytes, seat.surroundings);
  for (const int cpu : seat.cpus) put_fixed(bytes, cpu);
  return bytes;
}

Seat unpack_seat(ByteReader reader) {
  Seat seat{.host = std::string(reader.text()),
            .version = std::string(reader.text()),
            .cpus_per_task = reader.fixed<int>(),
            .cpus_on_node = reader.fixed<int>(),
            .cpu_model = std::string(reader.text()),
            .surroundings = std::string(reader.text())};
  while (!reader.empty()) seat.cpus.push_back(reader.fixed<int>());
  return seat;
}

}  // namespace

Rank::Rank()
    : pool_([this](Message kind, std::string_view payload) { network_.send(0, kind, payload); }),
      seats_(is_master() ? network_.size() : 0) {
  network_.send(0, Message::hello, pack_seat(seat_));
}

Rank::~Rank() {
  if (dismissed_) return;
  try {
    is_master() ? dismiss(ignore_answer) : network_.abandon();
  } catch (const std::exception&) {
    network_.abandon();
  }
}

void Rank::serve() {
  while (!dismissed_) turn(ignore_answer);
  // The goodbye may still be in the outbox.
  network_.exchange(ignore_answer);
}

const std::vector<Seat>& Rank::seats() {
  while (greeted_ < network_.size()) turn(ignore_answer);
  return seats_;
}

void Rank::turn(const Network::Handler& listener) {
  bool heard = false;
  const auto exchange = [&] {
    const bool active = network_.exchange([&](int sender, Message kind, ByteReader payload) {
      heard |= kind != Message::assignment;
      handle(sender, kind, payload, listener);
    });
    if (active) last_activity_ = steady_seconds();
  };
  exchange();
  // What was just heard may call for an answer, and that must not wait.
  pool_.attend(heard ? 0 : pause_seconds());
  if (signalled_stop() > stop_request_ && !dismissed_) {
    stop_request_ = signalled_stop();
    network_.send(0, Message::stop, count_payload(static_cast<std::uint64_t>(stop_request_)));
  }
  exchange();
}

void Rank::dismiss(const Network::Handler& listener) {
  for (int rank = 0; rank < network_.size(); ++rank) network_.send(rank, Message::quit);
  Stopwatch watch;
  while (departed_ < network_.size()) {
    if (watch.seconds() > longest_farewell_seconds) {
      warn("not every rank has left, so the launcher will report an error");
      return network_.abandon();
    }
    turn(listener);
  }
}

void Rank::handle(int sender, Message kind, ByteReader payload, const Network::Handler& listener) {
  switch (kind) {
    case Message::setup:
      return pool_.set_up(payload.rest());
    case Message::assignment:
      return pool_.assign(unpack_assignment(payload));
    case Message::quit:
      if (std::exchange(dismissed_, true)) return;
      pool_.end_all();
      return network_.send(0, Message::goodbye);
    case Message::roll_call:
      return network_.send(0, Message::present);
    case Message::hello:
      seats_.at(sender) = unpack_seat(payload);
      ++greeted_;
      return;
    case Message::stop:
      stop_request_ = std::max(stop_request_, static_cast<StopRequest>(payload.count()));
      return;
    case Message::goodbye:
      ++departed_;
      return;
    default:
      return listener(sender, kind, payload);
  }
}

/// Workers wake us at once, but MPI must be asked: often after traffic, and then less and less.
double Rank::pause_seconds() const {
  if (network_.size() == 1) return 0.05;
  const double quiet = steady_seconds() - last_activity_;
  return std::clamp(quiet / 4, 250e-6, network_.busy() ? 1e-3 : 8e-3);
}

}  // namespace flowlab
