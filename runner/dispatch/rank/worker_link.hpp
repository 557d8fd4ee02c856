#pragma once

#include <poll.h>

#include <deque>
#include <functional>
#include <memory>
#include <span>

#include "runner/dispatch/protocol/messages.hpp"
#include "runner/dispatch/protocol/work.hpp"
#include "runner/dispatch/rank/spawn.hpp"
#include "runner/system/clock.hpp"

namespace flowlab {

/// A rank's end of one worker. Every run given to it is answered for exactly once, whatever
/// becomes of the process, which is started when there is work and again after its death.
class WorkerLink {
 public:
  using Report = std::function<void(Message, std::string_view)>;
  using Source = std::shared_ptr<const std::string>;

  explicit WorkerLink(Report report) : report_(std::move(report)) {}

  void assign(const WorkerAssignment& assignment, const Source& source, const std::string& setup);

  /// Adds three entries to wait for.
  void watch(std::vector<pollfd>& events) const;
  /// Acts on those three. False if the process has just ended, and may have left orphans.
  bool attend(std::span<const pollfd> events);

  /// Ending takes two steps, so that all workers can do it at once. Answers that are already
  /// written still get through; the other runs get none.
  void ask_to_end() const;
  void await_end(double deadline);

  /// 0 if there is none at present.
  pid_t process() const { return process_.id; }
  std::size_t unanswered() const { return timeouts_.size(); }
  /// The source of the last assignment, if it has that id.
  Source source(std::uint64_t id) const { return id == source_id_ ? source_ : nullptr; }

 private:
  void send_pending();
  void read_answers();
  void pass_on(Message kind, ByteReader payload);
  void answered(std::size_t runs);
  void account_for_death(bool timed_out);
  int kill_and_reap();

  Report report_;
  SpawnedWorker process_;
  bool ready_ = false;
  /// The process has not answered for any run.
  bool is_fresh_ = true;
  int failed_starts_ = 0;
  std::uint64_t source_id_ = 0;
  Source source_;
  std::string outgoing_;
  std::size_t sent_ = 0;
  std::string incoming_;
  std::string errors_;
  /// One for each unanswered run.
  std::deque<double> timeouts_;
  Stopwatch current_run_;
};

}  // namespace flowlab
