#include "runner/system/processes.hpp"

#include <fcntl.h>
#include <sys/prctl.h>
#include <sys/wait.h>
#include <unistd.h>

#include <array>
#include <csignal>
#include <map>
#include <system_error>

#include "runner/system/process_facts.hpp"

namespace flowlab {
namespace {

bool has_children() {
  siginfo_t unused{};
  return waitid(P_ALL, 0, &unused, WEXITED | WNOHANG | WNOWAIT) == 0;
}

std::multimap<pid_t, ProcessFacts> processes_by_parent() {
  std::multimap<pid_t, ProcessFacts> processes;
  std::error_code ignored;
  for (const auto& entry : std::filesystem::directory_iterator("/proc", ignored)) {
    const pid_t id = std::atoi(entry.path().filename().c_str());
    if (id <= 0) continue;
    if (const auto facts = process_facts(id)) processes.emplace(facts->parent, *facts);
  }
  return processes;
}

}  // namespace

Pipe::Pipe() {
  std::array<int, 2> ends{};
  if (pipe2(ends.data(), O_CLOEXEC) != 0) {
    throw std::system_error(errno, std::generic_category(), "cannot make a pipe");
  }
  reading = Descriptor(ends[0]);
  writing = Descriptor(ends[1]);
}

Descriptor without_blocking(Descriptor descriptor) {
  fcntl(descriptor.get(), F_SETFL, O_NONBLOCK);
  return descriptor;
}

void read_available(Descriptor& input, std::string& bytes) {
  std::array<char, 1 << 16> block;
  for (int blocks = 0; input && blocks < 16; ++blocks) {
    const ssize_t size = read(input.get(), block.data(), block.size());
    if (size == 0) input.close();
    if (size > 0) bytes.append(block.data(), size);
    if (size < std::ssize(block)) return;
  }
}

void read_tail(Descriptor& input, std::string& bytes, std::size_t keep) {
  read_available(input, bytes);
  if (bytes.size() > 2 * keep) bytes.erase(0, bytes.size() - keep);
}

std::vector<char*> exec_list(const std::vector<std::string>& words) {
  std::vector<char*> list(words.size() + 1);
  for (std::size_t i = 0; i < words.size(); ++i) list[i] = const_cast<char*>(words[i].c_str());
  return list;
}

void adopt_orphans() {
  // An inherited SIG_IGN would make children vanish without an exit status.
  std::signal(SIGCHLD, SIG_DFL);
  prctl(PR_SET_CHILD_SUBREAPER, 1);
}

std::set<pid_t> child_processes() {
  std::set<pid_t> children;
  if (!has_children()) return children;
  for (const auto& [parent, facts] : processes_by_parent()) {
    if (parent == getpid()) children.insert(facts.id);
  }
  return children;
}

void end_children(const std::set<pid_t>& spared) {
  for (std::vector<pid_t> killed{0}; !killed.empty();) {
    killed.clear();
    for (const pid_t child : child_processes()) {
      if (!spared.contains(child) && kill(child, SIGKILL) == 0) killed.push_back(child);
    }
    for (const pid_t child : killed) waitpid(child, nullptr, 0);
  }
}

double descendants_megabytes() {
  auto processes = processes_by_parent();
  double bytes = 0;
  for (std::vector<pid_t> parents{getpid()}; !parents.empty();) {
    const auto child = processes.extract(parents.back());
    if (!child) {
      parents.pop_back();
      continue;
    }
    bytes += static_cast<double>(child.mapped().resident_bytes);
    parents.push_back(child.mapped().id);
  }
  return bytes / 1e6;
}

}  // namespace flowlab
