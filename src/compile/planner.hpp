#pragma once

#include "compile/compile.hpp"
#include "compile/scheduling/schedule.hpp"

namespace fgsim::compiler {

/// The barriers, fences and memory for a schedule.
Compiled plan_for(const Job& job, const Tasks& tasks, const Schedule& schedule);

/// The plan in the order that the options ask for. A search's result must beat the plain orders' real plans to be
/// taken.
Compiled choose_plan(const Job& job, const Tasks& tasks);

} // namespace fgsim::compiler
