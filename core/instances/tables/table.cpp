#include "flowlab/instances/tables/table.hpp"

#include <fmt/format.h>

#include <cmath>
#include <set>

#include "flowlab/instances/tables/columns.hpp"
#include "flowlab/instances/tables/headings.hpp"
#include "flowlab/instances/text.hpp"
#include "flowlab/model/words.hpp"

namespace flowlab {
namespace {

using Mark = ReadOptions::Decimal;

/// One time that reads only one way settles it. 1,234 and 1.234 read both ways.
Mark decimal_mark(const Frame& frame, const ColumnRoles& roles, char separator,
                  const Source& source) {
  if (source.options.decimal) return *source.options.decimal;
  std::optional<Cell> doubtful;
  for (const CellRow& row : frame.rows) {
    for (const std::size_t column : roles.times) {
      const auto as_point = number_with_mark(row[column].text, Mark::point);
      const auto as_comma = number_with_mark(row[column].text, Mark::comma);
      if (as_point.has_value() != as_comma.has_value()) return as_point ? Mark::point : Mark::comma;
      if (as_point != as_comma && (!doubtful || row[column].text.find(',') != std::string::npos)) {
        doubtful = row[column];
      }
    }
  }
  if (!doubtful) return Mark::point;
  const std::string doubt = excerpt(doubtful->text) + " may have decimals or thousands";
  // Semicolons come from the countries that group thousands with points.
  if (separator == ';' || doubtful->text.find(',') != std::string::npos) {
    source.refuse(doubtful->line, doubt + "; say --decimal point|comma");
  }
  if (separator == '\t') {
    source.warn(doubtful->line, doubt + "; it is read as decimals unless you say --decimal comma");
  }
  return Mark::point;
}

std::vector<double> read_times(const Frame& frame, const ColumnRoles& roles, Mark mark,
                               const Source& source) {
  std::vector<double> times;
  times.reserve(frame.rows.size() * roles.times.size());
  for (const CellRow& row : frame.rows) {
    for (const std::size_t column : roles.times) {
      const Cell cell = row[column];
      if (cell.text.empty()) {
        source.refuse(cell.line,
                      fmt::format("the row has no time for machine {} of {}; if the job "
                                  "takes none there, write 0",
                                  times.size() % roles.times.size() + 1, roles.times.size()));
      }
      times.push_back(source.time(cell.line, cell.text, mark));
    }
  }
  return times;
}

/// None if they only repeat the jobs' numbers.
std::vector<std::string> read_labels(const std::vector<Cell>& cells, const Source& source) {
  if (count_up(cells) && id_number(cells.front()) == 1) return {};
  std::vector<std::string> labels;
  std::set<std::string_view> seen;
  for (const Cell& cell : cells) {
    if (cell.text.empty()) {
      source.warn(cell.line, "this row has no label, but is read as a job");
    } else if (Heading(cell.text).kind == Heading::Kind::summary) {
      source.warn(cell.line, "the row " + excerpt(cell.text) + " is read as a job");
    } else if (!seen.insert(cell.text).second) {
      source.warn(cell.line, "the label " + excerpt(cell.text) + " is used again, for another job");
    }
    labels.push_back(cell.text.empty() ? std::to_string(labels.size() + 1) : cell_label(cell));
  }
  return labels;
}

/// Totals under a label that we do not know, or under none.
bool last_job_sums_the_rest(const Instance& instance) {
  for (int machine = 0; machine < instance.machines; ++machine) {
    double sum = 0;
    for (int job = 0; job + 1 < instance.jobs; ++job) sum += instance.time(job, machine);
    if (std::abs(sum - instance.time(instance.jobs - 1, machine)) > 1e-9 * sum) return false;
  }
  return instance.jobs > 2 && instance.total_time(instance.jobs - 1) > 0;
}

bool holds_machine_time_pairs(const Instance& instance) {
  const double first = instance.time(0, 0);
  for (int job = 0; job < instance.jobs; ++job) {
    for (int machine = 0; 2 * machine < instance.machines; ++machine) {
      if (instance.time(job, 2 * machine) != first + machine) return false;
    }
  }
  return first <= 1 && instance.jobs > 2 && instance.machines >= 4 && instance.machines % 2 == 0;
}

void orient_bare_times(Instance& instance, std::size_t line, const Source& source) {
  if (instance.processing.size() == 1)
    source.refuse(line, "one number is all; is the file cut off?");
  if (holds_machine_time_pairs(instance)) {
    source.refuse(line,
                  "these look like (machine, time) pairs; put the numbers of jobs and "
                  "machines on a line above them, or say --rows jobs if all are times");
  }
  if (orient_by_content(instance, source, line) || instance.jobs > instance.machines) return;
  source.warn(line, fmt::format("this is read as {} jobs on {} machines; say --rows jobs|machines",
                                instance.jobs, instance.machines));
}

}  // namespace

Instance read_table(const Source& source) {
  CellGrid grid = read_cells(source);
  Frame frame = find_frame(std::move(grid.rows), source);
  put_jobs_in_rows(frame, source);
  const ColumnRoles roles = assign_columns(frame, source);
  const std::size_t line = frame.rows.front().line();
  Instance instance{"", static_cast<int>(frame.rows.size()), static_cast<int>(roles.times.size())};
  source.require_fit(line, instance.shape());
  instance.processing =
      read_times(frame, roles, decimal_mark(frame, roles, grid.separator, source), source);
  if (last_job_sums_the_rest(instance)) {
    source.warn(frame.rows.back().line(),
                "this row is the sum of the others, but is read as a job");
  }
  if (!frame.oriented) orient_bare_times(instance, line, source);
  if (roles.labels && instance.jobs == std::ssize(frame.rows)) {
    instance.job_labels = read_labels(frame.column(*roles.labels), source);
  }
  return instance;
}

}  // namespace flowlab
