#pragma once

#include <optional>
#include <string>
#include <string_view>
#include <vector>

namespace flowlab {

std::string_view trimmed(std::string_view text);

/// Lowers ASCII letters only, so UTF-8 passes through.
std::string lowered(std::string_view text);

/// The trimmed pieces between separators; an empty text has one empty piece.
std::vector<std::string_view> split(std::string_view text, char separator);

std::string joined(const std::vector<std::string>& words, std::string_view separator);

/// The finite number that the whole text spells, in any locale.
std::optional<double> parse_number(std::string_view text);

/// The shortest text that reads back as the same number; whole numbers have no point.
std::string number_text(double value);

/// "unknown WHAT 'word'; did you mean 'nearest'? (valid: ...)"
std::string unknown_word(std::string_view what, std::string_view word,
                         const std::vector<std::string>& valid);

}  // namespace flowlab
