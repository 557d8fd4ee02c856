#pragma once

#include <sys/types.h>

#include <functional>
#include <optional>
#include <string>
#include <vector>

#include "runner/system/files.hpp"

namespace flowlab {

/// A Python that runs analysis/flowlab/solving/worker.py, which describes the requests. It shares
/// our stderr, and ends with this object or with us.
class PythonProcess {
 public:
  using Fields = std::vector<std::string>;

  /// Throws std::runtime_error if it does not start, or lacks NumPy or this version's module.
  explicit PythonProcess(const std::string& interpreter);
  PythonProcess(const PythonProcess&) = delete;
  PythonProcess& operator=(const PythonProcess&) = delete;
  ~PythonProcess() { end(); }

  /// Nothing if the process ends first, or if `gives_up`, which is asked ten times a second, says
  /// so. Then it is of no more use.
  std::optional<Fields> ask(const Fields& request, const std::function<bool()>& gives_up = {});

  /// Kills it if it lives, and returns its wait status.
  int end();

  pid_t id() const { return id_; }
  /// Absolute, and still within its virtual environment.
  const std::string& interpreter() const { return interpreter_; }

 private:
  std::optional<Fields> receive(const std::function<bool()>& gives_up);

  pid_t id_ = 0;
  int wait_status_ = 0;
  Descriptor socket_;
  std::string interpreter_;
};

/// FLOWLAB_PYTHON alone, or else the python3 beside this program, each on the PATH, and the one
/// that the module was built for.
std::vector<std::string> candidate_pythons();

/// The first of those that works. Throws InputError with the cure.
const std::string& python_for_algorithms();

}  // namespace flowlab
