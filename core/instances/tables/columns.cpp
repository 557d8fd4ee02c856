#include "flowlab/instances/tables/columns.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <map>
#include <utility>

#include "flowlab/instances/tables/headings.hpp"
#include "flowlab/instances/text.hpp"
#include "flowlab/model/words.hpp"

namespace flowlab {
namespace {

enum class IdLikeness { none, some, strong };

/// Strong for 1, 2, 3 in any order; some for whole numbers that only rise.
IdLikeness id_likeness(const std::vector<Cell>& cells) {
  std::vector<int> ids;
  for (const Cell& cell : cells) {
    const auto id = id_number(cell);
    if (!id) return IdLikeness::none;
    ids.push_back(*id);
  }
  const bool rising = std::ranges::is_sorted(ids);
  std::ranges::sort(ids);
  if (ids.size() < 2 || std::ranges::adjacent_find(ids) != ids.end()) return IdLikeness::none;
  const bool gapless = ids.back() - ids.front() + 1 == std::ssize(ids);
  const bool from_start = rising && ids.front() <= 1;
  if (gapless && ids.size() >= (from_start ? 3 : 5)) return IdLikeness::strong;
  return rising && ((gapless && from_start) || ids.size() > 5) ? IdLikeness::some
                                                               : IdLikeness::none;
}

/// The stem of the headings that number the machines, as in M1, M2, M3; empty if there are none.
std::string machine_stem(const Frame& frame) {
  if (!frame.headings) return "";
  std::map<std::string, int> votes;
  for (const Cell& cell : frame.headings->cells) {
    const Heading heading(cell.text);
    if (!heading.number || heading.stem.empty()) continue;
    if (heading.kind == Heading::Kind::one_machine) votes[heading.stem] += 3;
    if (heading.kind == Heading::Kind::unknown) votes[heading.stem] += 2;
  }
  const auto most =
      std::ranges::max_element(votes, {}, [](const auto& vote) { return vote.second; });
  return most != votes.end() && most->second >= 6 ? most->first : "";
}

class ColumnJudge {
 public:
  ColumnJudge(const Frame& frame, const Source& source)
      : frame_(frame), source_(source), stem_(machine_stem(frame)) {}

  ColumnRoles judge() {
    const std::vector<bool> ignored = ignored_by_option();
    for (std::size_t index = 0; index < frame_.width; ++index) {
      if (!ignored[index]) judge_column(index);
    }
    if (roles_.times.empty()) source_.refuse(line(), "the table has no column of times");
    check_machine_order();
    return roles_;
  }

 private:
  using Kind = Heading::Kind;

  std::size_t line() const {
    return frame_.headings ? frame_.headings->line() : frame_.rows[0].line();
  }
  std::string_view heading_text(std::size_t index) const {
    return frame_.headings ? (*frame_.headings)[index].text : "";
  }
  std::string name(std::size_t index) const {
    return heading_text(index).empty() ? fmt::format("column {}", index + 1)
                                       : "the column " + excerpt(heading_text(index));
  }
  bool is_machine(const Heading& heading) const {
    return heading.kind == Kind::one_machine ||
           (heading.number && !stem_.empty() && heading.stem == stem_);
  }

  std::vector<bool> ignored_by_option() const {
    std::vector<bool> ignored(frame_.width);
    if (!source_.options.ignore_columns) return ignored;
    for (const std::string& column : *source_.options.ignore_columns) {
      bool found = false;
      for (std::size_t index = 0; index < frame_.width; ++index) {
        if (lowered(heading_text(index)) == lowered(column)) ignored[index] = found = true;
      }
      const std::size_t number = small_whole_number(column).value_or(0);
      if (!found && number >= 1 && number <= frame_.width) ignored[number - 1] = found = true;
      if (!found) source_.refuse(line(), "there is no column " + excerpt(column) + " to ignore");
    }
    return ignored;
  }

  void judge_column(std::size_t index) {
    const std::vector<Cell> cells = frame_.column(index);
    const Heading heading(heading_text(index));
    const auto numbers = std::ranges::count_if(cells, is_number, &Cell::text);
    const bool blank =
        std::ranges::all_of(cells, [](const Cell& cell) { return cell.text.empty(); });
    if (blank && heading_text(index).empty()) return;
    const bool first = std::exchange(at_first_column_, false);
    if (first && frame_.id_column) {
      if (*frame_.id_column)
        roles_.labels = index;
      else
        roles_.times.push_back(index);
    } else if (is_machine(heading)) {
      roles_.times.push_back(index);
    } else if (holds_labels(index, cells, first, numbers == 0 && !blank)) {
      if (roles_.labels)
        source_.warn(line(), name(index) + " is ignored; jobs have labels already");
      if (!roles_.labels) roles_.labels = index;
    } else if (numbers == 0) {
      source_.warn(line(), name(index) + " is ignored, since it holds no numbers");
    } else if (heading.kind != Kind::unknown && heading.kind != Kind::one_job &&
               !source_.options.ignore_columns) {
      source_.warn(line(), name(index) +
                               " is ignored; if it holds processing times, say which "
                               "columns do not with --ignore-columns A,B|none");
    } else {
      judge_unexplained(index, cells, first);
    }
  }

  /// "Label" or "Order" further to the right may be a machine, so the cells must agree.
  bool holds_labels(std::size_t index, const std::vector<Cell>& cells, bool first,
                    bool words) const {
    if (frame_.headings && heading_text(index).empty()) return first || words;
    const Kind kind = Heading(heading_text(index)).kind;
    if (kind != Kind::job_labels) return first && words && kind != Kind::not_a_time;
    return first || words || id_likeness(cells) == IdLikeness::strong;
  }

  /// A column with numbers whose heading, if it has one, says nothing that we know.
  void judge_unexplained(std::size_t index, const std::vector<Cell>& cells, bool first) {
    const bool settled = source_.options.ignore_columns.has_value();
    const IdLikeness likeness = roles_.times.empty() ? id_likeness(cells) : IdLikeness::none;
    if (first && !stem_.empty() && likeness != IdLikeness::none) {
      roles_.labels = index;
      return;
    }
    const std::string ask = first ? "say --id-column true|false"
                                  : fmt::format("say --ignore-columns {} or none", index + 1);
    const auto word = std::ranges::find_if_not(cells, is_number, &Cell::text);
    if (first && word != cells.end() && !word->text.empty()) {
      source_.refuse(word->line, fmt::format("{} is not a finite number; if {} holds labels, say "
                                             "--id-column true",
                                             excerpt(word->text), name(index)));
    }
    if (!settled && !stem_.empty()) {
      source_.refuse(line(), name(index) + " is not headed like the machines' columns; " + ask);
    }
    if (likeness == IdLikeness::strong && (first || !settled)) {
      source_.refuse(line(), name(index) + " may be job numbers or times; " + ask);
    }
    if (likeness == IdLikeness::some && first) {
      source_.warn(line(), name(index) + " is read as times, but may be job numbers; " + ask);
    }
    roles_.times.push_back(index);
  }

  /// Sorting by name puts M10 before M2.
  void check_machine_order() const {
    std::optional<int> before;
    for (const std::size_t index : roles_.times) {
      const Heading heading(heading_text(index));
      if (!is_machine(heading) || heading.stem != stem_) continue;
      if (before && *heading.number != *before + 1) {
        source_.warn(line(),
                     name(index) + " is out of turn; jobs pass the machines from left to right");
        return;
      }
      before = heading.number;
    }
  }

  const Frame& frame_;
  const Source& source_;
  std::string stem_;
  bool at_first_column_ = true;
  ColumnRoles roles_;
};

}  // namespace

ColumnRoles assign_columns(const Frame& frame, const Source& source) {
  return ColumnJudge(frame, source).judge();
}

}  // namespace flowlab
