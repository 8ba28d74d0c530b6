#pragma once

#include "advise/scoring.hpp"

namespace fgsim::advising {

/// Finds the changes that gain only together with another order and other queues. `screened` are the changes that were
/// tried alone; a result is faster than any of their moves and orders.
std::vector<Candidate> rescheduled_candidates(Baseline& baseline, Trials& trials,
                                              const std::vector<Candidate>& screened);

} // namespace fgsim::advising
