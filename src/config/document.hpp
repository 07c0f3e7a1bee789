#pragma once

#include <string>
#include <string_view>
#include <vector>

namespace eglass::config {

/// A YAML value that knows where it was written. Aliases are copies, so editing one edits no other.
struct Node {
  enum class Kind { null, scalar, list, map };

  Kind kind = Kind::null;
  std::string key;  ///< Of an entry in a map.
  std::string text;
  std::vector<Node> children;
  std::string where;  ///< "file:line", or the `--set` that wrote it.

  [[nodiscard]] const Node* find(std::string_view name) const;
  [[nodiscard]] Node* find(std::string_view name);
};

/// Refuses syntax errors, repeated keys, a second document and whatever exceeds the limits.
Node parse_document(const std::string& text, const std::string& source, bool number_lines = true);

/// Applies the KEY=VALUE of one `--set`.
void apply_override(Node& root, const std::string& assignment);

}  // namespace eglass::config
