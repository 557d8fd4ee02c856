#include "flowlab/model/sequence.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>
#include <numeric>

#include "flowlab/model/input_error.hpp"
#include "flowlab/model/words.hpp"

namespace flowlab {

Sequence identity_sequence(int jobs) {
  Sequence order(jobs);
  std::iota(order.begin(), order.end(), 0);
  return order;
}

bool is_permutation(SequenceView order, int jobs) {
  if (std::ssize(order) != jobs) return false;
  std::vector<bool> seen(jobs);
  for (const Job job : order) {
    if (job < 0 || job >= jobs || seen[job]) return false;
    seen[job] = true;
  }
  return true;
}

Sequence parse_sequence(std::string_view text, int jobs) {
  std::string spaced(text);
  std::ranges::replace_if(
      spaced, [](char c) { return c == ',' || c == '\t' || c == '\n' || c == '\r'; }, ' ');
  Sequence order;
  std::vector<bool> seen(jobs);
  for (const auto word : split(spaced, ' ')) {
    if (word.empty()) continue;
    const double number = parse_number(word).value_or(0);
    if (number < 1 || number > jobs || number != std::floor(number)) {
      throw InputError(fmt::format("'{}' in the order is not a job number from 1 to {}",
                                   word.substr(0, 40), jobs));
    }
    const Job job = static_cast<Job>(number) - 1;
    if (seen[job]) throw InputError(fmt::format("the order has job {} twice", job + 1));
    seen[job] = true;
    order.push_back(job);
  }
  if (std::ssize(order) < jobs) {
    const auto missing = std::find(seen.begin(), seen.end(), false) - seen.begin();
    throw InputError(fmt::format("the order has {} of the {} jobs: job {} is missing", order.size(),
                                 jobs, missing + 1));
  }
  return order;
}

std::string sequence_text(SequenceView order, char separator) {
  std::string text;
  for (const Job job : order) {
    if (!text.empty()) text += separator;
    text += std::to_string(job + 1);
  }
  return text;
}

}  // namespace flowlab
