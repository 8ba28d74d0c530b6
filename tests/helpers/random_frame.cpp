#include "helpers/random_frame.hpp"

#include <algorithm>
#include <cstdlib>

#include <fmt/format.h>

#include "analysis/analysis.hpp"
#include "helpers/random.hpp"
#include "io/device/device_reader.hpp"
#include "model/queues.hpp"
#include "model/states.hpp"
#include "sync/use_accesses.hpp"
#include "sync/vulkan_commands.hpp"
#include "sync/vulkan_masks.hpp"

namespace fgsim::test {
namespace {

/// Proposes passes and uses at random, and keeps those that leave the frame free of errors.
class Generator {
public:
    Generator(std::uint64_t seed, const FrameShape& shape) : random_(seed), shape_(shape) {
        if (shape.host_and_copies) {
            add_host_queue(device_);
        }
    }

    Frame run() {
        frame_.name = "random";
        for (std::uint32_t count = random_.between(2, shape_.max_resources); count > 0; --count) {
            add_resource();
        }
        for (std::uint32_t count = random_.between(2, shape_.max_passes); count > 0; --count) {
            add_pass();
        }
        for (const PassId pass : frame_.passes.ids()) {
            add_extras(pass);
            choose_legal_queue(frame_.passes[pass]);
        }
        // Pins take away overlap, which most tests need, so most frames have none.
        if (random_.percent(20)) {
            add_pins();
        }
        return std::move(frame_);
    }

private:
    State some_state(StateSet states) {
        auto state = states.begin();
        for (std::uint32_t skip = random_.below(states.size()); skip > 0; --skip) {
            ++state;
        }
        return *state;
    }

    static StateSet without_host_write(StateSet states) {
        StateSet rest;
        for (const State state : states) {
            rest |= state == State::HostWrite ? StateSet() : state;
        }
        return rest;
    }

    /// The states that the resource with this id may be in. In D3D12, an acceleration structure is nothing else.
    StateSet usable_states(ResourceId id, const Resource& resource) const {
        StateSet usable;
        for (const State state : allowed_states(resource)) {
            const bool is_depth_uav = state == State::Storage && resource.format && !resource.format->is_color();
            const bool fits =
                !is_d3d12(shape_.api) || (acceleration_states.includes(state) == is_structure_[id] && !is_depth_uav);
            usable |= fits ? state : StateSet();
        }
        return usable;
    }

    /// Whether D3D12 lets the pass add this use.
    bool suits_api(const Pass& pass, const Use& use) const {
        const Resource& resource = frame_.resources[use.resource];
        const auto needs_other_state = [&](const Use& other) {
            return other.resource == use.resource && other.previous == use.previous &&
                   !are_compatible(StateSet(*other.state) | *use.state);
        };
        const bool has_one_state = shape_.api == Api::D3d12 && !resource.format && !is_structure_[use.resource];
        return !is_d3d12(shape_.api) || (usable_states(use.resource, resource).includes(*use.state) &&
                                         !(has_one_state && std::ranges::any_of(pass.uses, needs_other_state)));
    }

    /// The state in which the resource that is being added is imported or exported.
    StateSet boundary_state(const Resource& resource) {
        const StateSet usable = usable_states(ResourceId(frame_.resources.size()), resource);
        if (usable == acceleration_states) {
            return some_state(usable);
        }
        const StateSet one = some_state(without_host_write(usable));
        const StateSet two = one | random_.pick({State::SrvGraphics, State::SrvCompute, State::CopySrc});
        return random_.percent(40) && are_compatible(two) ? two : one;
    }

    void add_resource() {
        Resource resource{.name = fmt::format("R{}", frame_.resources.size())};
        if (random_.percent(30)) {
            resource.bytes = random_.pick<Bytes>({256, 65536, 200'000});
            resource.alignment = random_.percent(30) ? std::optional<Bytes>(256) : std::nullopt;
        } else {
            resource.format = Format::named(
                random_.pick({"rgba8_unorm", "rgba16_float", "r32_float", "d32_float", "d24_unorm_s8_uint"}));
            const std::uint32_t side = random_.pick({64U, 128U, 128U, 128U});
            resource.size = {side, side, 1};
            resource.mips = random_.pick({1U, 1U, 1U, 3U});
            resource.layers = random_.pick({1U, 1U, 1U, 3U});
        }
        is_structure_.add(is_d3d12(shape_.api) && !resource.format && random_.percent(25));
        resource.simultaneous_access =
            is_d3d12(shape_.api) && resource.format && resource.format->is_color() && random_.percent(20);
        const std::uint32_t kind = random_.below(10);
        resource.history = kind == 0;
        if (kind == 1 || kind == 2) {
            resource.import_state = boundary_state(resource);
        }
        if (kind == 2 || kind == 3) {
            resource.export_state = boundary_state(resource);
        }
        resource.sharing = random_.percent(shape_.exclusive_percent) ? Sharing::Exclusive : Sharing::Concurrent;
        if (shape_.host_and_copies) {
            add_copies(resource);
        }
        frame_.resources.add(std::move(resource));
    }

    void add_copies(Resource& resource) {
        if (resource.history || random_.percent(45)) {
            return;
        }
        if (allowed_states(resource).includes(State::Present) && random_.percent(30)) {
            resource.swapchain = random_.between(1, 3);
            resource.import_state = random_.percent(30) ? std::optional<StateSet>(State::Present) : std::nullopt;
            resource.export_state = State::Present;
            return;
        }
        resource.copies = random_.between(1, 4);
        if (!is_external(resource)) {
            const bool is_mapped = random_.percent(15) && !is_structure_[ResourceId(frame_.resources.size())];
            resource.import_state = is_mapped ? State::HostWrite : boundary_state(resource);
        }
    }

    void add_exact_keys(PassType type, Use& use) {
        const Resource& resource = frame_.resources[use.resource];
        if (!resource.format && random_.percent(50)) {
            const Bytes quarter = *resource.bytes / 4;
            const std::uint32_t first = random_.below(4);
            use.range.offset = first * quarter;
            use.range.bytes = random_.between(0, 4 - first) * quarter;
        }
        if (allowed_states(type).includes(State::Storage) && random_.percent(resource.format ? 10 : 40)) {
            use = {.resource = use.resource, .access = use.access, .state = State::Storage, .range = use.range};
        }
        use.overlap = use.state == State::Storage && random_.percent(60);
        if (attachment_states.includes(*use.state) && random_.percent(25)) {
            use.store = StoreOp::Store;
        }
        if (random_.percent(30)) {
            for_each_bit(vulkan::allowed_stages(type, *use.state),
                         [&](StageMask stage) { use.stages |= random_.percent(40) ? stage : StageMask(); });
        }
    }

    std::optional<IndexRange> some_indices(std::uint32_t count) {
        if (count == 1 || random_.percent(45)) {
            return std::nullopt;
        }
        const std::uint32_t first = random_.below(count);
        return IndexRange{first, random_.percent(70) ? first : random_.between(first, count - 1)};
    }

    Use some_use(PassType type, Access access, ResourceId id) {
        const Resource& resource = frame_.resources[id];
        Use use{
            .resource = id, .access = access, .range = {some_indices(resource.mips), some_indices(resource.layers)}};
        if (resource.format && resource.format->has_stencil() && random_.percent(40)) {
            use.range.aspect = random_.pick({Aspect::Depth, Aspect::Stencil});
        }
        StateSet fitting;
        for (const State state : access == Access::Read ? read_only_states | State::Storage : write_states) {
            fitting |= allowed_states(type).includes(state) && usable_states(id, resource).includes(state) ? state
                                                                                                           : StateSet();
        }
        fitting = fitting.empty() ? default_state(type, access, resource) : fitting;
        const bool as_attachment = shape_.mostly_raster && type == PassType::Raster && access == Access::Read &&
                                   resource.format && random_.percent(70);
        fitting = as_attachment ? (resource.format->is_color() ? State::InputAttachment : State::DepthRead) : fitting;
        use.state = as_attachment || is_structure_[id] || random_.percent(45) ? some_state(fitting)
                                                                              : default_state(type, access, resource);
        if (attachment_states.includes(*use.state)) {
            use.range.mips =
                use.range.mips ? std::optional(IndexRange{use.range.mips->first, use.range.mips->first}) : std::nullopt;
            use.load = access == Access::Write && random_.percent(40) ? std::optional(LoadOp::Clear) : std::nullopt;
            use.store = random_.percent(8) ? std::optional(StoreOp::DontCare) : std::nullopt;
        }
        if (shape_.exact_uses) {
            add_exact_keys(type, use);
        }
        return use;
    }

    template <class Item>
    void propose(std::vector<Item>& list, Item item) {
        list.push_back(std::move(item));
        if (has_errors(analyze(frame_, device_).diagnostics)) {
            list.pop_back();
        }
    }

    void propose_use(Pass& pass, const Use& use) {
        if (suits_api(pass, use)) {
            propose(pass.uses, use);
        }
    }

    void add_pass() {
        Pass pass{.name = fmt::format("P{}", frame_.passes.size())};
        pass.type =
            random_.pick({PassType::Raster, PassType::Raster, PassType::Compute, PassType::Compute, PassType::Copy});
        pass.type = shape_.mostly_raster && random_.percent(70) ? PassType::Raster : pass.type;
        if (shape_.exact_uses && pass.type == PassType::Compute && random_.percent(35)) {
            pass.type = random_.pick({PassType::RayTracing, PassType::AccelBuild});
        }
        if (shape_.host_and_copies && random_.percent(20)) {
            pass.type = PassType::Host;
        }
        if (queue_kind_for(pass.type) == QueueKind::Compute) {
            pass.queue = random_.pick({"graphics", "compute", "compute", "auto"});
        }
        if (pass.type == PassType::Copy) {
            pass.queue = random_.pick({"graphics", "compute", "copy", "copy"});
        }
        pass.side_effect = random_.percent(35);
        pass.cost = random_.percent(70) ? std::optional<Duration>(std::chrono::microseconds(random_.between(10, 900)))
                                        : std::nullopt;
        Pass& added = frame_.passes[frame_.passes.add(std::move(pass))];
        for (std::uint32_t count = random_.between(1, 6); count > 0; --count) {
            const Access access = added.uses.empty() && count == 1
                                      ? Access::Write
                                      : random_.pick({Access::Read, Access::Read, Access::Read, Access::Write,
                                                      Access::Write, Access::Modify});
            propose_use(added, some_use(added.type, access, ResourceId(random_.below(frame_.resources.size()))));
        }
    }

    /// The frame has to be valid on every device, and Vulkan has the most limits on what a queue can copy.
    void choose_legal_queue(Pass& pass) const {
        for (const Use& use : pass.uses) {
            if (vulkan::queue_limit(frame_, pass, use, Api::Vulkan).needs >
                vulkan::queue_limit(frame_, pass, use, Api::Generic).needs) {
                pass.queue = "auto";
            }
        }
    }

    /// Adds reads of the previous frame and `after` entries. They are added last because they can refer to later
    /// passes.
    void add_extras(PassId id) {
        Pass& pass = frame_.passes[id];
        for (const ResourceId resource : frame_.resources.ids()) {
            if (frame_.resources[resource].history && random_.percent(25)) {
                Use use = some_use(pass.type, Access::Read, resource);
                use.previous = true;
                propose_use(pass, use);
            }
        }
        if (random_.percent(12)) {
            propose(pass.after, {PassId(random_.below(frame_.passes.size()))});
        }
    }

    /// A pin is taken back if it forms a cycle with an `after`.
    void add_pins() {
        for (Pass& pass : frame_.passes) {
            pass.pinned = random_.percent(20);
            pass.pinned = pass.pinned && !has_errors(analyze(frame_, device_).diagnostics);
        }
    }

    Random random_;
    FrameShape shape_;
    Device device_ = *builtin_device("generic");
    Frame frame_;
    IdVector<ResourceId, bool> is_structure_;
};

} // namespace

Frame random_frame(std::uint64_t seed, const FrameShape& shape) {
    return Generator(seed, shape).run();
}

std::uint64_t seeds(std::uint64_t default_count) {
    const char* given = std::getenv("FGSIM_SEEDS");
    return given != nullptr ? std::stoull(given) : default_count;
}

} // namespace fgsim::test
