#include <cstdlib>
#include <iostream>

#include "helpers/workloads.hpp"

/// Prints the benchmark frame, for measuring the whole program.
int main(int count, char** arguments) {
    if (count != 3) {
        std::cerr << "usage: fgsim_workload PASSES QUEUE_OF_COMPUTE_PASSES\n";
        return 2;
    }
    std::cout << fgsim::test::workload_text(
        {.passes = static_cast<std::uint32_t>(std::atoi(arguments[1])), .compute_queue = arguments[2]});
}
