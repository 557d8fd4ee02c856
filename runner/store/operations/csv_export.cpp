#include "runner/store/operations/csv_export.hpp"

#include "flowlab/model/words.hpp"
#include "runner/store/model/columns.hpp"
#include "runner/system/files.hpp"

namespace flowlab {
namespace {

std::string csv_text(std::string text) {
  const std::size_t first = text.find_first_not_of(' ');
  if (first != std::string::npos && text.find_first_of("=+-@\t\r") == first &&
      !parse_number(text)) {
    text.insert(0, "'");
  }
  // Spreadsheets in many locales split at semicolons or tabs.
  if (text.find_first_of(",\"\r\n;\t") == std::string::npos) return text;
  std::string quoted = "\"";
  for (const char character : text) quoted.append(character == '"' ? 2 : 1, character);
  return quoted + '"';
}

std::string csv_cell(const Column& column, const Record& run) {
  if (column.text) return csv_text(column.text(run));
  const double value = column.number(run);
  if (column.type == ColumnType::flag) return value != 0 ? "true" : "false";
  if (std::isnan(value)) return column.is_parameter ? "" : "NaN";
  return number_text(value);
}

}  // namespace

void export_csv(const Results& results, std::FILE* output) {
  const auto columns = result_columns(results);
  std::string line;
  const auto end_line = [&](const std::string& last_cell) {
    line += last_cell + "\n";
    if (std::fwrite(line.data(), 1, line.size(), output) != line.size()) {
      throw StorageError("the CSV", errno);
    }
    line.clear();
  };
  for (const Column& column : columns) line.append(csv_text(column.name)).push_back(',');
  end_line("sequence");
  for (const Record* run : results.rows()) {
    for (const Column& column : columns) line.append(csv_cell(column, *run)).push_back(',');
    end_line(sequence_text(unpack_details(run->outcome.details).order));
  }
  if (std::fflush(output) != 0) throw StorageError("the CSV", errno);
}

}  // namespace flowlab
