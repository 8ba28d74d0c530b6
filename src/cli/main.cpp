#include <cstdio>
#include <exception>
#include <new>

#include <boost/nowide/args.hpp>

#include "cli/arguments.hpp"
#include "cli/terminal.hpp"

int main(int count, char** arguments) {
    using namespace fgsim::cli;
    prepare_streams();
    try {
        // On Windows, this converts the arguments from the system's code page to UTF-8.
        const boost::nowide::args as_utf8(count, arguments);
        return static_cast<int>(run_command_line(count, arguments));
    } catch (const std::bad_alloc&) {
        std::fputs("fgsim: error: out of memory\n", stderr);
    } catch (const std::exception& error) {
        std::fprintf(stderr, "fgsim: error: %s (this is a bug in fgsim)\n", error.what());
    }
    return static_cast<int>(ExitCode::UsageError);
}
