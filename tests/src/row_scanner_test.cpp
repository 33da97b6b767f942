#include "src/io/row_scanner.h"

#include <gtest/gtest.h>

#include <random>

namespace varve::testing {
namespace {

TEST(RowScanner, SkipsManyRowsAsItDoesOneByOne) {
  const std::vector<std::string> odd = {"\n",       "\r\n",         "\r",
                                        "# note\n", "\"a\nb\",c\n", std::string(500, 'x')};
  std::mt19937 random(1);
  for (int trial = 0; trial < 60; ++trial) {
    std::string text;
    while (text.size() < 9000) {
      text += random() % 100 == 0
                  ? odd[random() % odd.size()]
                  : std::to_string(random() % 999) + (trial % 2 == 0 ? ",7\n" : ",7\r\n");
    }
    const std::uint64_t most = random() % 2000;
    io::RowScanner singly(text, ',');
    std::uint64_t count = 0;
    while (count < most && singly.skip(true)) ++count;
    io::RowScanner at_once(text, ',');
    ASSERT_EQ(at_once.skip_rows(most, true), count) << trial;
    ASSERT_EQ(std::pair(at_once.offset(), at_once.lines()),
              std::pair(singly.offset(), singly.lines()));
  }
}

}  // namespace

}  // namespace varve::testing
