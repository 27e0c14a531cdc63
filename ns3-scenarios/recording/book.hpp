// The files of a recording. docs/twins.md gives their formats.
#pragma once

#include <charconv>
#include <cstdio>
#include <fstream>
#include <set>
#include <sstream>
#include <string>
#include <string_view>
#include <type_traits>

#include "bridge/connection.hpp"
#include "recording/timeline.hpp"

namespace decider::recording {

inline std::string exactly(double value) {
  char text[32];
  std::snprintf(text, sizeof text, "%.17g", value);
  return text;
}

// A JSON object, written as it is filled.
class Json {
 public:
  Json& raw(std::string_view key, const std::string& value) {
    text_ += (text_.empty() ? "" : ",") + quote(key) + ":" + value;
    return *this;
  }
  Json& number(std::string_view key, std::int64_t value) { return raw(key, std::to_string(value)); }
  Json& real(std::string_view key, double value) { return raw(key, exactly(value)); }
  Json& flag(std::string_view key, bool value) { return raw(key, value ? "true" : "false"); }
  Json& text(std::string_view key, std::string_view value) { return raw(key, quote(value)); }
  Json& object(std::string_view key, const Json& value) { return raw(key, value.str()); }
  template <typename Items, typename Write>
  Json& list(std::string_view key, const Items& items, Write write) {
    std::string all;
    for (const auto& item : items) all += (all.empty() ? "" : ",") + write(item);
    return raw(key, "[" + all + "]");
  }
  std::string str() const { return "{" + text_ + "}"; }

  static std::string quote(std::string_view text) {
    std::string quoted = "\"";
    for (const char c : text) {
      if (c == '"' || c == '\\') quoted += '\\';
      quoted += static_cast<unsigned char>(c) < ' ' ? ' ' : c;
    }
    return quoted + '"';
  }

 private:
  std::string text_;
};

class Book {
 public:
  // When the event that is running was scheduled.
  Nanoseconds scheduled = kAtTakeover;

  explicit Book(std::string folder) : folder_(std::move(folder)), events_(open("events.csv")) {
    events_ << "time_ns,scheduled_ns,event,at,values\n";
  }

  template <typename... Values>
  void write(std::string_view event, const Values&... values) {
    line_.clear();
    put(now());
    put(scheduled);
    put(event);
    (put(values), ...);
    line_.back() = '\n';
    events_ << line_;
  }

  // Something that the scenario does and a twin does not.
  void leaveOut(const std::string& what) { note(leftOut_, what); }
  // Something that has to hold for a twin to be exact, and that one run cannot show.
  void assume(const std::string& what) { note(assumed_, what); }
  // Something without which no twin is fair.
  void refuse(const std::string& why) { note(refusals_, why); }

  std::ofstream open(const std::string& name) const {
    std::ofstream file(folder_ + "/" + name);
    if (!file) fail("cannot record into " + folder_ + "/" + name);
    return file;
  }
  void close(std::ofstream& file) const {
    file.close();
    if (!file) fail("cannot write the recording in " + folder_ + "; is the disk full?");
  }

  void finish(Json description) {
    write("end", 0);
    close(events_);
    description.list("left_out", leftOut_, Json::quote);
    description.list("assumed", assumed_, Json::quote);
    description.list("refusals", refusals_, Json::quote);
    std::ofstream file = open("recorded.json");
    file << description.str() << '\n';
    close(file);
  }

 private:
  static void note(std::set<std::string>& notes, const std::string& text) {
    constexpr std::size_t kMostNotes = 100;
    if (notes.size() < kMostNotes) notes.insert(text);
  }

  template <typename Value>
  void put(const Value& value) {
    if constexpr (std::is_integral_v<Value>) {
      char digits[24];
      line_.append(digits, std::to_chars(digits, std::end(digits), static_cast<std::int64_t>(value)).ptr);
    } else {
      line_ += value;
    }
    line_ += ',';
  }

  std::string folder_;
  std::ofstream events_;
  std::string line_;
  std::set<std::string> leftOut_, assumed_, refusals_;
};

}  // namespace decider::recording
