#pragma once

#include <cstddef>
#include <string>
#include <string_view>
#include <vector>

#include "runner/store/model/results.hpp"

/// The journal's format: a heading, then frames. Each frame has a checksum and needs no other, so
/// damage costs only the frames that it touches. docs/results.md has the layout.
namespace flowlab {

inline constexpr std::string_view journal_heading = "flowlab journal\n";

/// Marker, length, checksum and payload.
std::string journal_frame(std::string_view payload);

/// One frame's payload, for records whose descriptions are in `results`.
std::string journal_payload(const Results& results, const std::vector<const Record*>& records);

struct JournalSummary {
  std::size_t runs = 0;
  /// Bytes that belong to no sound frame.
  std::size_t damaged_bytes = 0;
};

/// Adds the runs of every sound frame. Throws InputError, which calls the file `name`, if the
/// bytes are no journal or one of a newer format.
JournalSummary read_journal(std::string_view bytes, const std::string& name, Results& results);

}  // namespace flowlab
