#include "meanwave/base/errors.hpp"

namespace meanwave {

std::string Failure::message() const {
  std::string text = cause;
  const char* joint = "; ";
  for (const Remedy& remedy : remedies) {
    text += std::exchange(joint, ", or ") + remedy.before;
    if (remedy.action == Remedy::Action::advice) continue;
    text += " `" + remedy.name + "`";
    const char* link = " = '";
    for (const std::string& value : remedy.values)
      text += std::exchange(link, " or '") + value + "'";
  }
  return text;
}

}  // namespace meanwave
