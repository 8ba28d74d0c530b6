#pragma once

#include <optional>
#include <string>

#include <fgsim/device.hpp>
#include <fgsim/plan.hpp>

#include "helpers/random.hpp"

namespace fgsim::test {

/// A plan with one change. It may be valid or invalid, but its ids and ranges exist.
struct Mutant {
    /// Such as "drop wait" or "alter offset".
    std::string kind;
    Plan plan;
};

/// Makes one likely mistake: drops, moves, duplicates or alters a command, adds a pass, or places a resource elsewhere.
/// The plan must have at least one command.
Mutant mutate(const Plan& plan, const Frame& frame, const Device& device, Random& random);

/// Adds something that the compiler does not emit: a split barrier, a merge, a discard, or an extra barrier or wait.
Mutant vary(const Plan& plan, const Frame& frame, const Device& device, Random& random);

/// Gives each command a line of its own, so that a finding's location identifies it.
void number_lines(Plan& plan);

} // namespace fgsim::test
