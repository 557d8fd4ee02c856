#include "flowlab/instances/layouts/layouts.hpp"

#include <fmt/format.h>

#include <algorithm>

#include "flowlab/instances/layouts/processing.hpp"
#include "flowlab/instances/layouts/setups.hpp"
#include "flowlab/instances/text.hpp"
#include "flowlab/model/limits.hpp"
#include "flowlab/model/words.hpp"

namespace flowlab {
namespace {

constexpr std::size_t most_instances_in_file = 10'000;

/// The line's numbers if it could state sizes: one, two, or Taillard's five, all whole.
std::vector<double> size_numbers(const Lines& lines) {
  std::vector<double> numbers;
  for (const std::string_view word : lines.words(5)) {
    if (word.find_first_not_of("0123456789") != std::string_view::npos) return {};
    numbers.push_back(parse_number(word).value_or(0));
  }
  if (numbers.size() > 2 && numbers.size() != 5) numbers.clear();
  return numbers;
}

/// Takes the sizes from one line or two. Nothing, with `lines` as it was, if they are not there.
std::optional<StatedSizes> take_sizes(Lines& lines) {
  Lines ahead = lines;
  std::vector<double> numbers = size_numbers(ahead);
  const std::size_t width = numbers.size();
  ahead.advance();
  if (width == 1) {
    ahead.skip_prose();
    const std::vector<double> second = size_numbers(ahead);
    if (second.size() != 1) return std::nullopt;
    numbers.push_back(second.front());
    ahead.advance();
  }
  if (width == 0) return std::nullopt;
  const auto count = [](double number) { return static_cast<int>(std::min(number, 2147483647.0)); };
  const StatedSizes sizes{count(numbers[0]), count(numbers[1]), lines.number(), width, width == 5};
  lines = ahead;
  return sizes;
}

/// The text above a line, comments included, in lower case; only its end if it is long.
std::string text_above(const Lines& lines, const Source& source) {
  const std::string_view above = source.text.substr(0, lines.text().data() - source.text.data());
  return lowered(above.substr(above.size() - std::min<std::size_t>(above.size(), 300)));
}

bool under_taillard_caption(const Lines& lines, const Source& source) {
  return text_above(lines, source).find("initial seed") != std::string::npos;
}

/// Sizes are read as jobs first, so a caption that puts machines first deserves a word.
void check_caption(const Lines& lines, const Source& source) {
  const std::string above = text_above(lines, source);
  const std::string_view caption = split(trimmed(above), '\n').back();
  const std::size_t jobs = caption.find("job");
  if (jobs == std::string_view::npos || jobs < caption.find("machine")) return;
  source.warn(lines.number(), "these sizes are read as jobs first, then machines");
}

/// Skips prose, and returns the NAME of the last line in it that reads "instance NAME".
std::string take_name(Lines& lines) {
  std::string name;
  for (; lines.is_prose(); lines.advance()) {
    const auto words = lines.words(2);
    if (words.size() == 2 && lowered(words[0]) == "instance") name = words[1];
  }
  return name;
}

bool setups_follow(Lines lines, const StatedSizes& sizes) {
  const bool follows_directly = !lines.is_prose();
  for (; lines.is_prose(); lines.advance()) {
    if (announces_setups(lines)) return true;
  }
  if (lines.at_end()) return false;
  const std::size_t width = size_numbers(lines).size();
  if (width != sizes.width) return true;
  return follows_directly && width == static_cast<std::size_t>(sizes.jobs) && !sizes.is_taillard;
}

Instance read_sized_instance(Lines& lines, const Source& source) {
  const bool captioned = under_taillard_caption(lines, source);
  check_caption(lines, source);
  std::optional<StatedSizes> sizes = take_sizes(lines);
  if (!sizes) {
    source.refuse(lines.number(),
                  "the end of the file or the next instance's sizes are due here, "
                  "not " +
                      excerpt(lines.text()));
  }
  sizes->is_taillard |= captioned;
  source.require_fit(sizes->line, {sizes->jobs, sizes->machines});
  lines.skip_prose();
  if (sizes->width == lines.words(5).size() && !captioned && !source.options.rows) {
    source.warn(sizes->line, fmt::format("this line is read as the sizes, {} jobs and {} machines; "
                                         "if it holds times, say --header false",
                                         sizes->jobs, sizes->machines));
  }
  Instance instance = read_processing_rows(lines, *sizes, source);
  if (setups_follow(lines, *sizes)) read_setup_matrices(lines, instance, source);
  return instance;
}

/// A line of five numbers may well be a table's first row, so it takes more to believe it.
bool is_taillard_header(const std::vector<double>& header, Lines rows) {
  if (header[2] > 99'999 && header[2] > 10 * header[3]) return true;
  const auto width = static_cast<double>(rows.words(limits::jobs).size());
  if (width != header[0] && width != header[1] && width != 2 * header[1]) return false;
  if (width != 5) return true;
  double count = 0;
  for (; !rows.at_end(); rows.advance()) ++count;
  return count * 5 == header[0] * header[1];
}

}  // namespace

bool opens_with_sizes(const Source& source) {
  Lines lines(source.text);
  lines.skip_prose();
  const Lines first = lines;
  const auto sizes = take_sizes(lines);
  if (!sizes) return false;
  if (under_taillard_caption(first, source)) return true;
  const std::string file = lowered(source.file);
  const bool said_table = source.options.header || source.options.id_column ||
                          file.ends_with(".csv") || file.ends_with(".tsv");
  // Headings or labels below the numbers make it a table.
  Lines rows = lines;
  rows.skip_prose();
  if (rows.at_end()) return lines.at_end() && !said_table;
  const auto row = rows.words(5);
  if (!is_number(row.front()) && !is_number(row.back())) return false;
  if (row.size() == sizes->width && said_table) return false;
  if (sizes->width == 5) return is_taillard_header(size_numbers(first), rows);
  if (sizes->width == 1 || row.size() != 2) return true;
  return sizes->jobs == 2 || sizes->machines <= 2;
}

std::vector<Instance> read_sized_layouts(const Source& source) {
  std::vector<Instance> instances;
  Lines lines(source.text);
  while (true) {
    const std::size_t line = lines.number();
    const bool promised = lowered(lines.text().substr(0, 14)) == "number of jobs";
    const std::string name = take_name(lines);
    if (lines.at_end() && (promised || !name.empty())) {
      source.refuse(line, "an instance is announced, but the file ends; is it cut off?");
    }
    if (lines.at_end()) return instances;
    if (instances.size() == most_instances_in_file) {
      source.refuse(line, fmt::format("a file may hold {} instances", most_instances_in_file));
    }
    instances.push_back(read_sized_instance(lines, source));
    instances.back().name = name;
  }
}

}  // namespace flowlab
