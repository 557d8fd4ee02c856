#pragma once

#include <string>
#include <string_view>
#include <vector>

#include "flowlab/instances/load.hpp"

/// What the readers of text layouts and of tables share.
namespace flowlab {

/// A decoded file that is being read.
struct Source {
  std::string_view text;
  const std::string& file;
  const ReadOptions& options;
  std::vector<std::string>& warnings;

  [[noreturn]] void refuse(std::size_t line, const std::string& cause) const;
  void warn(std::size_t line, const std::string& cause) const;

  /// Refuses sizes past the limits.
  void require_fit(std::size_t line, const Shape& shape) const;

  /// The time that `word` spells with this decimal mark; refuses anything else.
  double time(std::size_t line, std::string_view word, ReadOptions::Decimal mark) const;
};

/// The number that `word` spells, in which the other mark, a blank or ' may group thousands.
std::optional<double> number_with_mark(std::string_view word, ReadOptions::Decimal mark);

/// With either decimal mark.
bool is_number(std::string_view word);

/// The value of a word of at most nine digits and nothing else.
std::optional<int> small_whole_number(std::string_view word);

/// Swaps jobs and machines in an instance that has only processing times.
void transpose(Instance& instance);

/// For times that nothing in the file explains. Turns them if that makes them a known benchmark's.
/// Returns whether their orientation is now certain; refuses a square whose orientation is not.
bool orient_by_content(Instance& instance, const Source& source, std::size_t line);

}  // namespace flowlab
