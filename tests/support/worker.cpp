#include "tests/support/worker.h"

#include <fcntl.h>
#include <spawn.h>
#include <sys/wait.h>
#include <unistd.h>
#include <array>
#include <csignal>
#include <iostream>
#include <map>
#include <utility>

namespace varve::testing {
namespace {

std::map<std::string, Role>& roles() {
  static std::map<std::string, Role> by_name;
  return by_name;
}

}  // namespace

std::string register_role(const std::string& name, Role role) {
  roles()[name] = role;
  return name;
}

void run_role(const std::string& name, const std::filesystem::path& database) {
  roles().at(name)(database);
}

void say_line(const std::string& line) { std::cout << line + '\n' << std::flush; }

Worker::Worker(const std::string& role, const std::filesystem::path& database) {
  std::array<int, 2> pipe = {};
  if (::pipe2(pipe.data(), O_CLOEXEC) < 0) throw std::runtime_error("cannot make a pipe");
  posix_spawn_file_actions_t actions;
  ::posix_spawn_file_actions_init(&actions);
  ::posix_spawn_file_actions_adddup2(&actions, pipe[1], STDOUT_FILENO);
  std::array<std::string, 4> words = {"/proc/self/exe", "--role", role, database};
  const std::array<char*, 5> argv = {words[0].data(), words[1].data(), words[2].data(),
                                     words[3].data(), nullptr};
  const int failure = ::posix_spawn(&process_, argv[0], &actions, nullptr, argv.data(), environ);
  ::posix_spawn_file_actions_destroy(&actions);
  ::close(pipe[1]);
  output_ = ::fdopen(pipe[0], "r");
  if (failure != 0) throw std::runtime_error("cannot start a worker");
}

Worker::~Worker() {
  if (process_ != 0) kill();
  std::fclose(output_);
}

std::optional<std::string> Worker::read_line() {
  std::string line;
  for (int c = std::fgetc(output_); c != EOF; c = std::fgetc(output_)) {
    if (c == '\n') return line;
    line += static_cast<char>(c);
  }
  return std::nullopt;
}

int Worker::wait() {
  int status = 0;
  ::waitpid(std::exchange(process_, 0), &status, 0);
  return status;
}

bool Worker::kill() {
  ::kill(process_, SIGKILL);
  const int status = wait();
  return WIFSIGNALED(status) && WTERMSIG(status) == SIGKILL;
}

bool Worker::finish() { return wait() == 0; }

}  // namespace varve::testing
