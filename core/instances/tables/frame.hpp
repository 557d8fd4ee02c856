#pragma once

#include <optional>
#include <vector>

#include "flowlab/instances/tables/cells.hpp"

namespace flowlab {

/// The part of a sheet that is the table.
struct Frame {
  std::optional<CellRow> headings;
  /// At least one.
  std::vector<CellRow> rows;
  std::size_t width = 0;
  /// Whether the first column holds labels, if that is settled.
  std::optional<bool> id_column;
  /// Whether it is settled that rows are jobs.
  bool oriented = false;
  /// The numbers of jobs and machines, if they stand above the table.
  std::vector<int> sizes;

  std::vector<Cell> column(std::size_t index) const;
};

/// Finds the headings and the rows among titles, totals and notes.
Frame find_frame(std::vector<CellRow> rows, const Source& source);

/// Turns the table if its rows are machines.
void put_jobs_in_rows(Frame& frame, const Source& source);

}  // namespace flowlab
