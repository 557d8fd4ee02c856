#pragma once

#include <cstdio>
#include <string>

namespace flowlab {

/// A line on stderr. Never throws: a full log must not stop an experiment.
inline void tell(const std::string& line) { std::fputs((line + "\n").c_str(), stderr); }

inline void warn(const std::string& message) { tell("flowlab: warning: " + message); }

}  // namespace flowlab
