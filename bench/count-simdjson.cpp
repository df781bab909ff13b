// Counts the levels in an NDJSON file with simdjson's validating (DOM) parser, on one thread.
#include <simdjson.h>

#include <cstdio>
#include <cstring>
#include <iostream>
#include <map>
#include <vector>

int main(int, char** argv) {
  // Reading in blocks that stay in the cache is simdjson's quickest way through a large file.
  constexpr size_t BLOCK = 256 * 1024;
  std::vector<char> buffer(BLOCK + simdjson::SIMDJSON_PADDING);
  std::map<std::string, long, std::less<>> counts;
  simdjson::dom::parser parser;
#ifdef SIMDJSON_THREADS_ENABLED
  parser.threaded = false;
#endif
  FILE* file = std::fopen(argv[1], "rb");
  for (size_t kept = 0, filled; (filled = kept + std::fread(buffer.data() + kept, 1, BLOCK - kept, file)) > kept;) {
    size_t whole = std::string_view(buffer.data(), filled).rfind('\n') + 1;
    for (simdjson::dom::element record : parser.parse_many(buffer.data(), whole, BLOCK)) {
      std::string_view level = record["level"];
      auto known = counts.find(level);
      if (known == counts.end()) counts.emplace(level, 1);
      else known->second++;
    }
    kept = filled - whole;
    std::memmove(buffer.data(), buffer.data() + whole, kept);
  }
  const char* separator = "{";
  for (const auto& [level, count] : counts) {
    std::cout << separator << '"' << level << "\":" << count;
    separator = ",";
  }
  std::cout << "}\n";
}
