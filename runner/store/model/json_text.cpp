#include "runner/store/model/json_text.hpp"

#include <cmath>
#include <nlohmann/json.hpp>

#include "flowlab/model/words.hpp"
#include "runner/system/bytes.hpp"

namespace flowlab {
namespace {

std::string dumped(const nlohmann::json& json) {
  return json.dump(-1, ' ', false, nlohmann::json::error_handler_t::replace);
}

template <class Value>
Value parsed_json(const std::string& json) {
  try {
    return nlohmann::json::parse(json).get<Value>();
  } catch (const nlohmann::json::exception&) {
    throw MalformedBytes();
  }
}

}  // namespace

std::string valid_utf8(std::string_view bytes) {
  return parsed_json<std::string>(json_quoted(bytes));
}

std::string json_quoted(std::string_view text) { return dumped(std::string(text)); }

std::string json_number(double value) { return std::isfinite(value) ? number_text(value) : "null"; }

std::string json_list(const std::vector<std::string>& texts) { return dumped(texts); }

std::string json_object(const std::map<std::string, std::string>& texts) { return dumped(texts); }

std::vector<std::string> parse_json_list(const std::string& json) {
  return parsed_json<std::vector<std::string>>(json);
}

std::map<std::string, std::string> parse_json_object(const std::string& json) {
  return parsed_json<std::map<std::string, std::string>>(json);
}

}  // namespace flowlab
