#include "runner/system/process_facts.hpp"

#include <unistd.h>

#include "flowlab/model/words.hpp"
#include "runner/system/files.hpp"

namespace flowlab {

std::optional<ProcessFacts> process_facts(pid_t id) {
  const auto line = file_bytes("/proc/" + std::to_string(id) + "/stat");
  // The name, in brackets, may hold anything.
  const std::size_t name_end = line ? line->rfind(") ") : std::string::npos;
  if (name_end == std::string::npos) return std::nullopt;
  const auto fields = split(std::string_view(*line).substr(name_end + 2), ' ');
  if (fields.size() < 22) return std::nullopt;
  // Numbered as in proc(5).
  const auto field = [&](int number) {
    return static_cast<std::uint64_t>(parse_number(fields[number - 3]).value_or(0));
  };
  return ProcessFacts{.id = id,
                      .parent = static_cast<pid_t>(field(4)),
                      .zombie = fields[0] == "Z" || fields[0] == "X",
                      .started = field(22),
                      .resident_bytes = field(24) * sysconf(_SC_PAGESIZE)};
}

}  // namespace flowlab
