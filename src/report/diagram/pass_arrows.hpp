#pragma once

#include "pipeline/outcome.hpp"

namespace fgsim {

/// A dependency between two passes that run.
struct PassArrow {
    PassId from;
    PassId to;
    /// `to` reads contents that `from` wrote. Otherwise the arrow only orders the two.
    bool carries_data = false;
    /// A picture may leave it out. An arrow that carries data is implied only by a chain of arrows that all carry data,
    /// and any other arrow by any chain. The arrows that are not implied form such a chain for each one that is.
    bool implied = false;
};

/// One arrow for each pair of passes with a direct dependency, ordered by `to` and then by `from`. The outcome must
/// have a run.
std::vector<PassArrow> pass_arrows(const Outcome& outcome);

} // namespace fgsim
