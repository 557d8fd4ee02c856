#pragma once

#include <functional>
#include <memory>
#include <string>
#include <string_view>
#include <vector>

#include "runner/store/results.hpp"

/// The columns of /runs and of `export`, declared once.
namespace flowlab {

enum class ColumnType {
  text,
  /// Text of any length, which most rows lack.
  message,
  real,
  integer,
  flag,
};

/// Where a column's values are kept in memory.
enum class ColumnHome { subject, treatment, origin, record };

struct ColumnSpec {
  std::string name;
  ColumnType type = ColumnType::text;
  ColumnHome home = ColumnHome::record;
};

/// In order. The parameters' columns follow `budget`.
const std::vector<ColumnSpec>& fixed_columns();

const std::vector<std::string>& problem_columns();

/// Whether a parameter of this name would hide another column.
bool is_reserved_column(std::string_view name);

struct Column {
  std::string name;
  ColumnType type = ColumnType::text;
  bool is_parameter = false;
  /// One of the two is set, by type.
  std::function<std::string(const Record&)> text;
  std::function<double(const Record&)> number;

  /// Where runs share their values, a shortcut: one of these lists, at the record's `level`.
  std::uint32_t Record::*level = nullptr;
  std::shared_ptr<const std::vector<std::string_view>> texts;
  std::shared_ptr<const std::vector<double>> numbers;
};

/// All columns, with `reference`, `rpd` and `imp` computed afresh. They refer to `results`.
std::vector<Column> result_columns(const Results& results);

}  // namespace flowlab
