#include "runner/system/python_process.hpp"

#include <fmt/format.h>
#include <poll.h>
#include <spawn.h>
#include <sys/socket.h>
#include <sys/wait.h>
#include <unistd.h>

#include <algorithm>
#include <array>
#include <csignal>
#include <system_error>

#include "flowlab/model/input_error.hpp"
#include "flowlab/model/words.hpp"
#include "runner/build_info.hpp"
#include "runner/system/bytes.hpp"
#include "runner/system/clock.hpp"
#include "runner/system/environment.hpp"
#include "runner/system/processes.hpp"
#include "runner/system/program.hpp"

#ifndef FLOWLAB_MODULE_PYTHON
#define FLOWLAB_MODULE_PYTHON ""
#endif

namespace flowlab {
namespace {

constexpr double longest_python_start_seconds = 300;

/// The socket arrives as stdin. The current folder is left off the path, as a user's own random.py
/// must not be taken for Python's.
constexpr const char* python_bootstrap = R"(
import importlib.machinery, os, struct, sys
sys.path[:] = [folder for folder in sys.path if folder]
module = sys.argv[1] + "/flowlab/_core" + importlib.machinery.EXTENSION_SUFFIXES[0]
sys.path.insert(0 if os.path.exists(module) else len(sys.path), sys.argv[1])
try:
    from flowlab.solving.worker import serve
except Exception as error:
    cause = ascii(str(error).strip())[1:-1].encode()
    os.write(0, struct.pack("<QQ", len(cause) + 8, len(cause)) + cause)
else:
    serve())";

std::string package_folder() {
  const auto built = data_folder() / "python";
  return exists(built) ? built : data_folder() / "analysis";
}

pid_t spawn_python(const std::string& interpreter, const Descriptor& socket) {
  const std::vector<std::string> words{interpreter, "-c", python_bootstrap, package_folder()};
  auto variables = worker_environment(own_environment());
  // Otherwise sets of texts would come in another order in each worker.
  if (!std::getenv("PYTHONHASHSEED")) variables.emplace_back("PYTHONHASHSEED=0");
  posix_spawn_file_actions_t streams;
  posix_spawn_file_actions_init(&streams);
  posix_spawn_file_actions_adddup2(&streams, socket.get(), STDIN_FILENO);
  posix_spawn_file_actions_adddup2(&streams, STDERR_FILENO, STDOUT_FILENO);
  pid_t id = 0;
  const int error = posix_spawn(&id, interpreter.c_str(), &streams, nullptr,
                                exec_list(words).data(), exec_list(variables).data());
  posix_spawn_file_actions_destroy(&streams);
  if (error != 0) throw std::system_error(error, std::generic_category(), "cannot be started");
  return id;
}

}  // namespace

std::vector<std::string> candidate_pythons() {
  if (const char* chosen = std::getenv("FLOWLAB_PYTHON"); chosen && *chosen) {
    const std::string found = locate_program(chosen, ".");
    return {found.empty() ? chosen : found};
  }
  std::vector<std::string> pythons;
  const auto add = [&](const std::string& name) {
    const std::string found = locate_program(name, "");
    if (!found.empty() && std::ranges::count(pythons, found) == 0) pythons.push_back(found);
  };
  // Where pip has installed us, in a virtual environment that need not be active.
  add(program_path().parent_path() / "python3");
  const char* search = std::getenv("PATH");
  for (const auto folder : split(search ? search : "", ':')) {
    if (!folder.empty()) add(std::string(folder) + "/python3");
  }
  add(FLOWLAB_MODULE_PYTHON);
  return pythons;
}

PythonProcess::PythonProcess(const std::string& interpreter) {
  std::array<int, 2> ends{};
  if (socketpair(AF_UNIX, SOCK_STREAM | SOCK_CLOEXEC, 0, ends.data()) != 0) {
    throw std::system_error(errno, std::generic_category(), "cannot be started");
  }
  socket_ = Descriptor(ends[0]);
  id_ = spawn_python(interpreter, Descriptor(ends[1]));
  Stopwatch waited;
  const auto hello = receive([&] { return waited.seconds() > longest_python_start_seconds; });
  if (hello && hello->size() == 2 && hello->front() == version()) {
    interpreter_ = hello->back();
    return;
  }
  end();
  if (!hello) throw std::runtime_error("did not answer");
  if (hello->size() != 2) throw std::runtime_error("says: " + hello->at(0));
  throw std::runtime_error("has the module of flowlab " + hello->front());
}

std::optional<PythonProcess::Fields> PythonProcess::ask(const Fields& request,
                                                        const std::function<bool()>& gives_up) {
  std::uint64_t size = 0;
  for (const std::string& field : request) size += sizeof size + field.size();
  std::string bytes;
  put_fixed(bytes, size);
  for (const std::string& field : request) {
    put_fixed<std::uint64_t>(bytes, field.size());
    bytes += field;
  }
  for (std::string_view rest = bytes; !rest.empty();) {
    const ssize_t sent = send(socket_.get(), rest.data(), rest.size(), MSG_NOSIGNAL);
    if (sent < 0 && errno != EINTR) return std::nullopt;
    rest.remove_prefix(std::max<ssize_t>(sent, 0));
  }
  return receive(gives_up);
}

std::optional<PythonProcess::Fields> PythonProcess::receive(const std::function<bool()>& gives_up) {
  std::string bytes;
  constexpr std::size_t header = sizeof(std::uint64_t);
  while (bytes.size() < header ||
         bytes.size() - header < ByteReader(bytes).fixed<std::uint64_t>()) {
    pollfd event{socket_.get(), POLLIN};
    if (poll(&event, 1, 100) > 0) {
      std::array<char, 1 << 16> block;
      const ssize_t size = TEMP_FAILURE_RETRY(read(socket_.get(), block.data(), block.size()));
      if (size <= 0) return std::nullopt;
      bytes.append(block.data(), size);
      continue;
    }
    // A process that it forked may hold the socket open after its end.
    siginfo_t ending{};
    waitid(P_PID, id_, &ending, WEXITED | WNOHANG | WNOWAIT);
    if (ending.si_pid != 0 || (gives_up && gives_up())) return std::nullopt;
  }
  Fields fields;
  for (ByteReader reader(std::string_view(bytes).substr(header)); !reader.empty();) {
    fields.emplace_back(reader.take(reader.fixed<std::uint64_t>()));
  }
  return fields;
}

int PythonProcess::end() {
  if (id_ == 0) return wait_status_;
  // A process that is already on its way out keeps its own exit status.
  kill(id_, SIGKILL);
  TEMP_FAILURE_RETRY(waitpid(id_, &wait_status_, 0));
  id_ = 0;
  return wait_status_;
}

const std::string& python_for_algorithms() {
  static const std::string chosen = [] {
    std::string faults;
    for (const std::string& python : candidate_pythons()) {
      try {
        return std::string(PythonProcess(python).interpreter());
      } catch (const std::runtime_error& error) {
        faults += fmt::format("\n  {} {}", python, error.what());
      }
    }
    throw InputError(
        "an algorithm in Python needs a Python with NumPy and flowlab's compiled module: see "
        "docs/python.md. FLOWLAB_PYTHON names the one to use." +
        faults);
  }();
  return chosen;
}

}  // namespace flowlab
