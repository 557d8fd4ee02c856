#include "flowlab/model/words.hpp"

#include <algorithm>
#include <array>
#include <charconv>
#include <cmath>

#include "flowlab/model/spelling.hpp"

namespace flowlab {

std::string_view trimmed(std::string_view text) {
  constexpr std::string_view blanks = " \t\r\n";
  const auto first = text.find_first_not_of(blanks);
  if (first == std::string_view::npos) return {};
  return text.substr(first, text.find_last_not_of(blanks) - first + 1);
}

std::string lowered(std::string_view text) {
  std::string result(text);
  for (char& letter : result) {
    if (letter >= 'A' && letter <= 'Z') letter = static_cast<char>(letter - 'A' + 'a');
  }
  return result;
}

std::vector<std::string_view> split(std::string_view text, char separator) {
  std::vector<std::string_view> pieces;
  while (true) {
    const auto end = text.find(separator);
    pieces.push_back(trimmed(text.substr(0, end)));
    if (end == std::string_view::npos) return pieces;
    text.remove_prefix(end + 1);
  }
}

std::string joined(const std::vector<std::string>& words, std::string_view separator) {
  std::string text;
  for (const auto& word : words) {
    if (&word != words.data()) text += separator;
    text += word;
  }
  return text;
}

std::optional<double> parse_number(std::string_view text) {
  text = trimmed(text);
  if (text.starts_with('+') && !text.starts_with("+-")) text.remove_prefix(1);
  double value = 0;
  const auto [end, error] = std::from_chars(text.data(), text.data() + text.size(), value);
  if (error != std::errc{} || end != text.data() + text.size() || !std::isfinite(value)) {
    return std::nullopt;
  }
  return value;
}

std::string number_text(double value) {
  if (std::abs(value) < 0x1p53 && value == std::floor(value)) {
    return std::to_string(static_cast<long long>(value));
  }
  std::array<char, 32> text{};
  return {text.data(), std::to_chars(text.data(), text.data() + text.size(), value).ptr};
}

std::string unknown_word(std::string_view what, std::string_view word,
                         const std::vector<std::string>& valid) {
  const std::string shown(word.substr(0, 80));
  std::string message = "unknown " + std::string(what) + " '" + shown + "'";
  if (valid.empty()) return message + " (there are none)";
  if (const auto near = near_word(word, valid)) message += "; did you mean '" + *near + "'?";
  if (valid.size() <= 30) message += " (valid: " + joined(valid, ", ") + ")";
  return message;
}

}  // namespace flowlab
