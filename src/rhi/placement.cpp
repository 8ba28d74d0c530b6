#include <array>

#include <fmt/format.h>

#include "rhi/checks.hpp"
#include "support/text.hpp"

namespace fgsim::rhi {
namespace {

struct Misplacement {
    std::string problem;
    std::string help;
};

std::string_view class_name(MemoryClass memory_class) {
    constexpr std::array<std::string_view, 3> names{"a buffer", "a render or depth target", "a plain texture"};
    return names[static_cast<std::size_t>(memory_class)];
}

/// `first_tenant` is the first resource that was placed in the same heap.
std::optional<Misplacement> misplacement(const Program& program, ResourceId id, Bytes bytes, ResourceId first_tenant) {
    const Resource& resource = program.frame.resources[id];
    const ResourceFacts& facts = program.analysis.resources[id];
    const Placement& placement = program.placement(id);
    const Bytes heap_bytes = program.plan.heaps[placement.heap].bytes;
    if (!is_transient(resource)) {
        return Misplacement{resource.history ? "keeps history, so it cannot be placed in a heap"
                                             : "is imported or exported, so it cannot be placed in a heap",
                            "only transients share memory; remove 'heap' and 'offset'"};
    }
    if (placement.offset > heap_bytes || bytes > heap_bytes - placement.offset) {
        return Misplacement{
            fmt::format("takes {} bytes from offset {}, but heap {} has {}", bytes, placement.offset,
                        placement.heap.index(), heap_bytes),
            placement.bytes
                ? "move it, or make the heap larger"
                : "move it, or make the heap larger; if the engine measured a smaller size, give it as 'bytes'"};
    }
    if (placement.offset % facts.alignment != 0) {
        return Misplacement{fmt::format("is at offset {}, which is not a multiple of its alignment of {}",
                                        placement.offset, facts.alignment),
                            fmt::format("move it to {}, or give the resource the 'alignment' that the engine measured",
                                        round_up(placement.offset, facts.alignment))};
    }
    if (program.device.memory.separate_heaps && first_tenant.valid() &&
        program.analysis.resources[first_tenant].memory_class != facts.memory_class) {
        return Misplacement{
            fmt::format("is {}, but shares heap {} with {}, which is {}", class_name(facts.memory_class),
                        placement.heap.index(), quote(program.frame.resources[first_tenant].name),
                        class_name(program.analysis.resources[first_tenant].memory_class)),
            "this device needs separate heaps for buffers, for render and depth targets, and for other textures"};
    }
    return std::nullopt;
}

} // namespace

IdVector<ResourceId, Region> check_placements(const Program& program, DiagnosticCollector& collector) {
    IdVector<ResourceId, Region> regions(program.frame.resources.size());
    IdVector<HeapId, ResourceId> first_tenants(program.plan.heaps.size());
    for (const ResourceId id : program.plan.resources.ids()) {
        const Placement& placement = program.placement(id);
        if (!placement.heap.valid()) {
            continue;
        }
        const Bytes bytes = placement.bytes.value_or(program.analysis.resources[id].bytes);
        ResourceId& first_tenant = first_tenants[placement.heap];
        if (const auto fault = misplacement(program, id, bytes, first_tenant)) {
            collector.report(Code::BadPlacement, [&] {
                return Diagnostic{.message =
                                      fmt::format("{} {}", quote(program.frame.resources[id].name), fault->problem),
                                  .location = placement.location,
                                  .help = fault->help,
                                  .resources = {id}};
            });
            continue;
        }
        regions[id] = {placement.heap, placement.offset, placement.offset + bytes};
        first_tenant = std::min(first_tenant, id);
    }
    return regions;
}

} // namespace fgsim::rhi
