#pragma once

#include "rhi/vulkan/vulkan_cell.hpp"

namespace fgsim::rhi {

/// Reports the barriers and waits of a valid plan that are not needed, and the masks that are far wider than needed.
void report_barrier_warnings(const VulkanContext& context, HappensBefore& happens_before,
                             DiagnosticCollector& collector);

} // namespace fgsim::rhi
