#pragma once

#include <cstdint>
#include <cstdio>
#include <string>

namespace flowlab {

/// A line on stderr. Never throws: a full log must not stop an experiment.
inline void tell(const std::string& line) { std::fputs((line + "\n").c_str(), stderr); }

inline void warn(const std::string& message) { tell("flowlab: warning: " + message); }

/// Such as "45 s", "3 min 20 s", "5 h 10 min" or "2 d 4 h".
std::string duration_text(double seconds);

/// "1 run" or "2 runs".
std::string counted(std::uint64_t count, const std::string& noun);

}  // namespace flowlab
