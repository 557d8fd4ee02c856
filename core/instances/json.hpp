#pragma once

#include <string>
#include <string_view>

#include "flowlab/model/instance.hpp"

namespace flowlab {

/// Reads what write_json writes, from UTF-8. The instance is valid; `file` is for messages.
Instance read_json(std::string_view text, const std::string& file);

}  // namespace flowlab
