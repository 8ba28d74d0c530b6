#pragma once

#include <istream>

#include <fgsim/frame.hpp>

// Generated frames for testing and benchmarking the compiler's searches, and simple reference algorithms to compare the
// results with.
namespace fgsim::test {

struct Workload {
    std::uint32_t passes = 0;
    std::uint32_t compute_percent = 20;
    std::string compute_queue = "graphics";
    /// Gives each pass a cost from 50 us to 1 ms. Otherwise costs are estimated.
    bool costs = false;
    std::uint64_t seed = 1;
};

/// Each pass has a side effect, writes one or two new textures, and reads one to three of the 20 latest.
std::string workload_text(const Workload& workload);

/// One buffer for each row of "id,lower,upper,size", which is live from `lower` up to but not including `upper`.
std::string packing_text(std::istream& csv);

// The functions below take frames that `workload_text` generated.

/// The lowest peak of live bytes over all orders of the passes, by dynamic programming over subsets of passes.
Bytes least_possible_peak(const Frame& frame);
/// The frame time under critical-path list scheduling on a graphics and a compute queue, with no barriers. It is the
/// better of two variants: taking passes by rank, and taking them as queues become idle.
Duration list_scheduled_time(const Frame& frame);

} // namespace fgsim::test
