// What the commands that talk to another database have in common.
#pragma once

#include "tools/cli/command.h"

#include "varve/transfer.h"

namespace varve::cli {

/// `first`, then the flags for tokens, TLS and waiting.
std::vector<Parameter> with_connect_parameters(std::vector<Parameter> first);

ConnectOptions connection_of(const Arguments& arguments);
/// The same with a progress bar. It defers interrupts, so that what has arrived is kept.
ConnectOptions connect_options_of(Context& context);

/// From --token-file, else $VARVE_TOKEN.
std::string token_of(const Arguments& arguments);

/// Says what moved, and how much travelled. `verb` is as in "Fetched".
void report_transfer(Context& context, const char* verb, const Transfer& transfer);

}  // namespace varve::cli
