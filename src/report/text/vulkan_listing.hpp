#pragma once

#include <string>
#include <vector>

#include "pipeline/outcome.hpp"
#include "report/explain/heap_interval_tree.hpp"
#include "sync/vulkan_states.hpp"

namespace fgsim {

/// Spells out a plan's commands as Vulkan's calls and structures, for `plan --as vulkan`.
class VulkanListing {
public:
    explicit VulkanListing(const Outcome& outcome);

    /// The lines under one command's heading.
    std::vector<std::string> lines(QueueId queue, std::size_t index) const;

private:
    using Lines = std::vector<std::string>;

    Lines state_barrier(QueueId queue, std::size_t index) const;
    /// `call` is the function that takes the barrier.
    void add_barrier(std::string_view call, QueueId queue, const MaskedBarrier& barrier, Lines& lines) const;
    Lines render_pass(const BeginRenderPass& begin) const;

    const Outcome& outcome_;
    IdVector<ResourceId, vulkan::ResourceTraits> traits_;
    explain::HeapIntervalTree heaps_;
};

} // namespace fgsim
