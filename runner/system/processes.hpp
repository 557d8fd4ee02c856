#pragma once

#include <sys/types.h>

#include <set>
#include <string>
#include <vector>

#include "runner/system/files.hpp"

/// Child processes and the pipes to them.
namespace flowlab {

/// Both ends are closed on exec. Throws std::system_error.
struct Pipe {
  Pipe();

  Descriptor reading;
  Descriptor writing;
};

/// Makes reading or writing return at once.
Descriptor without_blocking(Descriptor descriptor);

/// Appends what has arrived, up to a megabyte, and closes the descriptor at the end of its data.
void read_available(Descriptor& input, std::string& bytes);

/// The same, but older bytes beyond the last `keep` may be dropped.
void read_tail(Descriptor& input, std::string& bytes, std::size_t keep);

/// The null-terminated list that exec takes. It points into `words`.
std::vector<char*> exec_list(const std::vector<std::string>& words);

/// From here on, descendants that lose their parent become our children, so none can get away.
void adopt_orphans();

std::set<pid_t> child_processes();

/// Kills and reaps every child but those spared, and then the orphans that this leaves.
void end_children(const std::set<pid_t>& spared = {});

/// The resident memory of all descendants.
double descendants_megabytes();

}  // namespace flowlab
