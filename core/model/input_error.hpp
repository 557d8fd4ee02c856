#pragma once

#include <cstddef>
#include <stdexcept>
#include <string>

namespace flowlab {

/// A fault in what the user gave us. The program prints it and exits with status 2.
class InputError : public std::runtime_error {
 public:
  explicit InputError(const std::string& cause) : std::runtime_error(cause) {}

  /// Reads "file:line: cause".
  InputError(const std::string& file, std::size_t line, const std::string& cause)
      : std::runtime_error(file + ":" + std::to_string(line) + ": " + cause) {}
};

}  // namespace flowlab
