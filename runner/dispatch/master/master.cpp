#include "runner/dispatch/master/master.hpp"

#include <fmt/format.h>

#include <numeric>

#include "runner/dispatch/master/assigner.hpp"
#include "runner/dispatch/master/progress.hpp"
#include "runner/dispatch/master/roll_call.hpp"
#include "runner/notices.hpp"

namespace flowlab {
namespace {

constexpr double flush_seconds = 0.1;
/// A run that is killed this often brings it on itself, as by exhausting the node's memory.
constexpr int most_attempts = 3;

class Master {
 public:
  Master(const Experiment& experiment, const Agenda& agenda, const LaunchSettings& settings,
         Rank& rank, Store& store)
      : experiment_(experiment),
        agenda_(agenda),
        settings_(settings),
        rank_(rank),
        store_(store),
        scheduler_(experiment, agenda.tickets,
                   std::reduce(settings.workers.begin(), settings.workers.end()),
                   settings.setup.threads),
        assigner_(experiment, settings.timeout),
        roll_call_(static_cast<int>(settings.workers.size()), settings.rank_timeout_seconds),
        deadline_(settings.deadline),
        tally_(store.results().tally()) {
    // Failed runs that are tried again count as remaining.
    tally_.failed -= std::min(tally_.failed, agenda.tickets.size() - tally_.remaining);
    tally_.remaining = agenda.tickets.size();
    enlist_workers();
  }

  std::string run() {
    const Network::Handler listener = [this](int sender, Message kind, ByteReader payload) {
      hear(sender, kind, payload);
    };
    for (double flushed = 0;; rank_.turn(listener)) {
      heed_signals();
      if (reason_.empty()) feed_workers();
      const double now = steady_seconds();
      const bool more_to_start = reason_.empty() && scheduler_.waiting() > 0;
      if (now >= deadline_ || (scheduler_.under_way() == 0 && !more_to_start)) break;
      if (now - flushed < flush_seconds) continue;
      flushed = now;
      flush();
      call_roll();
      progress_.show(tally_, store_.results().seconds_left);
    }
    flush();
    rank_.dismiss(listener);
    flush();
    if (reason_.empty()) reason_ = "no further run can end before the deadline";
    return tally_.remaining > 0 ? reason_ : "";
  }

 private:
  void enlist_workers() {
    for (int rank = 0; rank < std::ssize(settings_.workers); ++rank) {
      rank_.send(rank, Message::setup, pack_setup(settings_.setup));
      first_worker_.push_back(addresses_.size());
      for (int i = 0; i < settings_.workers[rank]; ++i) addresses_.push_back({rank, i});
    }
    is_hungry_.assign(addresses_.size(), true);
    hungry_.resize(addresses_.size());
    std::iota(hungry_.begin(), hungry_.end(), 0);
    // With fewer runs than workers, spread them over the ranks.
    std::ranges::stable_sort(hungry_, {}, [&](std::size_t i) { return addresses_[i].number; });
  }

  void heed_signals() {
    const StopRequest request = rank_.stop_request();
    if (request == StopRequest::none) return;
    stop("a signal asked for it", request == StopRequest::soon ? settings_.grace_seconds : 0);
  }

  void stop(const std::string& reason, double grace_seconds) {
    if (reason_.empty()) {
      reason_ = reason;
      progress_.clear();
      tell(fmt::format("stopping: the {} under way may go on for {}",
                       counted(scheduler_.under_way(), "run"), duration_text(grace_seconds)));
    }
    deadline_ = std::min(deadline_, steady_seconds() + grace_seconds);
  }

  void call_roll() {
    roll_call_.check(
        awake_.seconds(), [this](int rank) { rank_.send(rank, Message::roll_call, {}); },
        [this](int rank) { give_up(rank); });
  }

  void give_up(int rank) {
    progress_.clear();
    warn(fmt::format("rank {} on {} has not answered for {}; the others take over its runs", rank,
                     rank_.seats()[rank].host, duration_text(settings_.rank_timeout_seconds)));
    std::erase_if(hungry_, [&](std::size_t worker) { return addresses_[worker].rank == rank; });
    for (int i = 0; i < settings_.workers[rank]; ++i) scheduler_.retire(first_worker_[rank] + i);
  }

  /// Workers stay in line while nothing is waiting, since runs may yet be given back.
  void feed_workers() {
    const double seconds_available = deadline_ - steady_seconds();
    while (!hungry_.empty() && scheduler_.waiting() > 0) {
      const std::size_t worker = hungry_.front();
      const auto batch = scheduler_.next_batch(worker, seconds_available);
      if (batch.empty() && scheduler_.waiting() == 0) return;
      hungry_.pop_front();
      if (batch.empty()) {
        is_hungry_[worker] = false;
        continue;
      }
      hungry_.push_back(worker);
      const WorkerAddress address = addresses_[worker];
      rank_.send(address.rank, Message::assignment, assigner_.assignment(address, batch));
    }
  }

  void hear(int rank, Message kind, ByteReader payload) {
    if (!roll_call_.hear(rank) || kind == Message::present) return;
    const std::size_t worker = first_worker_[rank] + payload.count();
    if (kind == Message::trouble) {
      return stop(fmt::format("rank {} on {} cannot start a worker: {}", rank,
                              rank_.seats()[rank].host, payload.rest()),
                  settings_.grace_seconds);
    }
    if (kind == Message::returned) {
      scheduler_.give_back(worker, payload.count());
    } else if (kind == Message::interrupted &&
               ++attempts_[scheduler_.current(worker).place] < most_attempts) {
      scheduler_.give_back(worker, 1);
    } else {
      record(worker, read_outcome(payload));
    }
    if (!is_hungry_[worker]) hungry_.push_back(worker);
    is_hungry_[worker] = true;
  }

  void record(std::size_t worker, Outcome outcome) {
    const Ticket ticket = scheduler_.current(worker);
    scheduler_.finish(worker, outcome.ok() ? outcome.wall_seconds : NAN);
    ++(outcome.ok() ? tally_.done : tally_.failed);
    --tally_.remaining;
    const Run run = experiment_.run(ticket.instance, ticket.treatment, ticket.replicate);
    store_.add({.run_id = run.id,
                .seed = run.seed,
                .replicate = ticket.replicate,
                .subject = agenda_.subjects[ticket.instance],
                .treatment = agenda_.treatments[ticket.treatment],
                .origin = origin(addresses_[worker].rank, agenda_.program_hashes[ticket.treatment]),
                .place = ticket.place,
                .outcome = std::move(outcome)});
  }

  std::uint32_t origin(int rank, std::string_view program_hash) {
    const auto [known, is_new] = origins_.try_emplace({rank, program_hash});
    if (is_new) {
      const Seat& seat = rank_.seats()[rank];
      known->second =
          store_.results().origins.add({{"threads", std::to_string(settings_.setup.threads)},
                                        {"rank", std::to_string(rank)},
                                        {"host", seat.host},
                                        {"version", seat.version},
                                        {"program_hash", std::string(program_hash)}});
    }
    return known->second;
  }

  void flush() {
    store_.results().seconds_left = scheduler_.seconds_left();
    store_.flush();
  }

  const Experiment& experiment_;
  const Agenda& agenda_;
  const LaunchSettings& settings_;
  Rank& rank_;
  Store& store_;
  Scheduler scheduler_;
  Assigner assigner_;
  RollCall roll_call_;
  Stopwatch awake_;
  double deadline_;
  Tally tally_;
  Progress progress_;
  /// Why no more runs are started; empty while they are.
  std::string reason_;
  std::vector<WorkerAddress> addresses_;
  /// By rank: an index into the above.
  std::vector<std::size_t> first_worker_;
  /// The workers that may want more.
  std::deque<std::size_t> hungry_;
  std::vector<bool> is_hungry_;
  /// By place.
  std::map<std::uint32_t, int> attempts_;
  std::map<std::pair<int, std::string_view>, std::uint32_t> origins_;
};

}  // namespace

std::string run_agenda(const Experiment& experiment, const Agenda& agenda,
                       const LaunchSettings& settings, Rank& rank, Store& store) {
  return Master(experiment, agenda, settings, rank, store).run();
}

}  // namespace flowlab
