#pragma once

#include <optional>
#include <string>
#include <string_view>
#include <vector>

namespace flowlab {

/// The valid word of which `word` is likely a misspelling or a part, if there is one.
std::optional<std::string> near_word(std::string_view word, const std::vector<std::string>& valid);

}  // namespace flowlab
