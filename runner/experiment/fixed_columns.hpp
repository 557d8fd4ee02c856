#pragma once

#include <string>
#include <string_view>
#include <vector>

/// The columns that all results have, declared once.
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
  bool added_later = false;
};

/// In order. The parameters' columns follow `budget`.
const std::vector<ColumnSpec>& fixed_columns();

const std::vector<std::string>& problem_columns();

/// Whether a parameter of this name would hide another column.
bool is_reserved_column(std::string_view name);

/// In results of earlier releases, a parameter may have a name that a column has taken since. It
/// then gets this in front, which is no part of its runs' identity.
inline constexpr std::string_view displaced_prefix = "parameter_";
bool displaces_parameter(std::string_view name);

}  // namespace flowlab
