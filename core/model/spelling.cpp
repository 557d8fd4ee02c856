#include "flowlab/model/spelling.hpp"

#include <algorithm>
#include <numeric>

#include "flowlab/model/words.hpp"

namespace flowlab {
namespace {

/// Letters added, dropped, replaced, or swapped with a neighbour.
std::size_t edit_distance(std::string_view from, std::string_view to) {
  std::vector<std::size_t> row(to.size() + 1);
  std::iota(row.begin(), row.end(), 0);
  std::vector<std::size_t> above;
  for (std::size_t i = 0; i < from.size(); ++i) {
    const std::vector<std::size_t> two_above = above;
    above = row;
    ++row[0];
    for (std::size_t j = 1; j < row.size(); ++j) {
      const std::size_t replaced = above[j - 1] + (from[i] == to[j - 1] ? 0 : 1);
      row[j] = std::min({replaced, above[j] + 1, row[j - 1] + 1});
      if (i > 0 && j > 1 && from[i] == to[j - 2] && from[i - 1] == to[j - 1]) {
        row[j] = std::min(row[j], two_above[j - 2] + 1);
      }
    }
  }
  return row.back();
}

std::string_view without_dashes(std::string_view flag) {
  return flag.substr(std::min(flag.find_first_not_of('-'), flag.size()));
}

}  // namespace

std::optional<std::string> near_word(std::string_view word, const std::vector<std::string>& valid) {
  const std::string typed = lowered(without_dashes(word).substr(0, 80));
  std::optional<std::string> nearest;
  std::size_t least = 0;
  for (const std::string& candidate : valid) {
    const std::string meant = lowered(without_dashes(candidate));
    const std::size_t shorter = std::min(typed.size(), meant.size());
    const std::size_t longer = std::max(typed.size(), meant.size());
    const std::size_t distance = edit_distance(typed, meant);
    const bool is_part = shorter > 2 && (meant.find(typed) != std::string::npos ||
                                         typed.find(meant) != std::string::npos);
    const bool is_slip = distance < longer && distance <= std::max<std::size_t>(1, longer / 3);
    if ((is_part || is_slip) && (!nearest || distance < least)) {
      nearest = candidate;
      least = distance;
    }
  }
  return nearest;
}

}  // namespace flowlab
