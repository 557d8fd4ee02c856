#pragma once

#include <map>
#include <string>
#include <string_view>
#include <vector>

/// The little JSON that results files and the commands on them need.
namespace flowlab {

/// With U+FFFD in place of whatever is not UTF-8.
std::string valid_utf8(std::string_view bytes);

std::string json_quoted(std::string_view text);
/// Null for what is not finite.
std::string json_number(double value);

std::string json_list(const std::vector<std::string>& texts);
std::string json_object(const std::map<std::string, std::string>& texts);

/// These throw MalformedBytes.
std::vector<std::string> parse_json_list(const std::string& json);
std::map<std::string, std::string> parse_json_object(const std::string& json);

}  // namespace flowlab
