#include <filesystem>
#include <fstream>
#include <iostream>

#include "tools/manual/pages.h"

int main(int argc, char** argv) try {
  using namespace varve::manual;
  if (argc != 2) throw std::invalid_argument("name the folder to write to");
  const std::filesystem::path folder = argv[1];
  std::filesystem::create_directories(folder);
  const auto write = [&](const char* name, const std::string& text) {
    if (!(std::ofstream(folder / name) << text << std::flush))
      throw std::runtime_error(std::string("cannot write ") + name);
  };
  write("varve.1", man_page());
  write("reference.md", reference_page());
  write("varve.bash", bash_completions());
  write("varve.zsh", zsh_completions());
  write("varve.fish", fish_completions());
  return 0;
} catch (const std::exception& error) {
  std::cerr << "error: " << error.what() << '\n';
  return 1;
}
