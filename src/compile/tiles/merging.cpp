// Merges passes into render passes (as subpasses) on a tile-based GPU, so that attachments stay in tile memory.
//
// The method is greedy, and visits the groups in topological order. A group's merge candidates are the passes that last
// used, as attachments, the attachments whose contents it needs. The group joins the render pass of the latest
// candidate that has no blocker. `RenderPassDraft` checks that the passes are compatible and fit in the tile. A bounded
// breadth-first search checks that no other pass must run between them, as the merge would then create a cycle.
//
// Example: Prepass writes Depth, and Base depth-tests against it, so Base merges into Prepass's render pass. If Base
// also reads the output of an SSAO pass that samples Depth, the search from Prepass reaches SSAO. The merge is refused,
// and the reason is recorded for the report.

#include <algorithm>

#include "compile/tiles/pass_groups.hpp"
#include "compile/tiles/render_pass_draft.hpp"
#include "model/states.hpp"

namespace fgsim::compiler {
namespace {

/// Builds render passes from groups that are added in topological order. A render pass is identified by its first pass,
/// its root.
class RenderPassMerger {
public:
    explicit RenderPassMerger(const CompileContext& context)
        : context_(context), roots_(context.frame.passes.size()), positions_(roots_.size()), successors_(roots_.size()),
          visited_by_(roots_.size()), last_users_(context.analysis.flow.partition.size()),
          last_on_queue_(context.device.queues.size()) {}

    /// Adds a group. If it starts a new render pass, returns the reason why it could not join its latest candidate.
    std::optional<MergeRefusal> add(std::span<const PassId> group) {
        const bool renders = context_.analysis.passes[group.front()].area.has_value();
        std::optional<MergeRefusal> refusal = MergeRefusal{MergeRefusal::Cause::NoSharedAttachment, group.front()};
        const std::vector<PassId> candidates = renders ? find_candidates(group) : std::vector<PassId>();
        PassId root = group.front();
        for (const PassId candidate : candidates) {
            const std::optional<MergeRefusal> blocker = find_blocker(group, candidate);
            refusal = candidate == candidates.front() || !blocker ? blocker : refusal;
            if (!blocker) {
                root = roots_[candidate];
                break;
            }
        }
        if (renders && candidates.empty()) {
            refusal = explain_sampling(group.front()).value_or(*refusal);
        }
        join(group, root);
        return renders ? refusal : std::nullopt;
    }

    PassGroups finish() const { return groups_in_order(context_, order_, roots_); }

private:
    /// The passes that last used this group's attachments as attachments, latest first.
    std::vector<PassId> find_candidates(std::span<const PassId> group) const {
        std::vector<PassId> candidates;
        for (const PassId pass : group) {
            for (const ResolvedUse& use : context_.analysis.uses[pass]) {
                if (attachment_states.includes(use.state) && use.needs_contents && !use.previous) {
                    context_.analysis.flow.partition.for_each(
                        use.resource, use.box, [&](CellId cell) { candidates.push_back(last_users_[cell]); });
                }
            }
        }
        std::erase(candidates, PassId());
        std::ranges::sort(candidates, std::greater(), [this](PassId pass) { return positions_[pass]; });
        candidates.erase(std::ranges::unique(candidates).begin(), candidates.end());
        return candidates;
    }

    /// If `pass` samples the output of an earlier render pass, returns what blocks merging the two. That is a more
    /// useful reason than "no shared attachment".
    std::optional<MergeRefusal> explain_sampling(PassId pass) const {
        PassId latest;
        for (const Dependency& dependency : context_.dependencies[pass]) {
            if (dependency.kind == DependencyKind::ReadAfterWrite && drafts_.contains(roots_[dependency.pass])) {
                latest = dependency.pass;
            }
        }
        return latest.valid() ? drafts_.at(roots_[latest]).merge_blocker(pass) : std::nullopt;
    }

    /// Why the group cannot join the render pass of `candidate`, or nothing if it can.
    std::optional<MergeRefusal> find_blocker(std::span<const PassId> group, PassId candidate) {
        const RenderPassDraft& draft = drafts_.at(roots_[candidate]);
        for (const PassId pass : group) {
            if (auto blocker = draft.merge_blocker(pass)) {
                return blocker;
            }
        }
        if (auto blocker = group.size() > 1 ? find_blocker_in_group(draft, group) : std::nullopt) {
            return blocker;
        }
        if (auto blocker = find_pass_between(group, candidate)) {
            return blocker;
        }
        const PassId listed_before = last_on_queue_[context_.requested_queue(group.front())];
        if (context_.options.order == Order::Declared && roots_[listed_before] != roots_[candidate]) {
            return MergeRefusal{MergeRefusal::Cause::DeclaredOrder, group.front(), candidate, {}, listed_before};
        }
        return draft.capacity_blocker(group);
    }

    /// Passes that are each compatible with the draft may still be incompatible once they are added together, so this
    /// adds them one by one to a copy of it.
    static std::optional<MergeRefusal> find_blocker_in_group(RenderPassDraft draft, std::span<const PassId> group) {
        for (const PassId pass : group) {
            if (auto blocker = draft.merge_blocker(pass)) {
                return blocker;
            }
            draft.add(pass);
        }
        return std::nullopt;
    }

    /// Finds a pass that must run after the candidate's render pass and before the group, by breadth-first search.
    std::optional<MergeRefusal> find_pass_between(std::span<const PassId> group, PassId candidate) {
        constexpr std::size_t max_visits = 2000;
        const std::uint32_t search = ++searches_;
        std::vector<PassId> reached{roots_[candidate]};
        for (std::size_t next = 0, visits = 0; next < reached.size(); ++next) {
            for (const PassId successor : successors_[reached[next]]) {
                if (++visits > max_visits) {
                    return MergeRefusal{MergeRefusal::Cause::TooFarApart, group.front(), candidate};
                }
                if (std::exchange(visited_by_[successor], search) != search) {
                    reached.push_back(successor);
                }
            }
        }
        for (const PassId pass : group) {
            for (const Dependency& dependency : context_.dependencies[pass]) {
                if (const PassId root = roots_[dependency.pass]; root.valid() && visited_by_[root] == search) {
                    return MergeRefusal{MergeRefusal::Cause::Dependency, pass, candidate, {}, dependency.pass};
                }
            }
        }
        return std::nullopt;
    }

    void join(std::span<const PassId> group, PassId root) {
        for (const PassId pass : group) {
            roots_[pass] = root;
            positions_[pass] = static_cast<std::uint32_t>(order_.size());
            order_.push_back(pass);
            last_on_queue_[context_.requested_queue(pass)] = pass;
            for (const Dependency& dependency : context_.dependencies[pass]) {
                std::vector<PassId>& successors = successors_[roots_[dependency.pass]];
                if (roots_[dependency.pass] != root && (successors.empty() || successors.back() != root)) {
                    successors.push_back(root);
                }
            }
            if (context_.analysis.passes[root].area) {
                drafts_.try_emplace(root, context_).first->second.add(pass);
            }
            track_attachments(pass);
        }
    }

    /// Updates `last_users_`. A write that is not to an attachment leaves nothing in the tile to continue from.
    void track_attachments(PassId pass) {
        for (const ResolvedUse& use : context_.analysis.uses[pass]) {
            if (const bool attachment = attachment_states.includes(use.state);
                !use.previous && (attachment || use.writes)) {
                context_.analysis.flow.partition.for_each(
                    use.resource, use.box, [&](CellId cell) { last_users_[cell] = attachment ? pass : PassId(); });
            }
        }
    }

    const CompileContext& context_;
    std::vector<PassId> order_;
    IdVector<PassId, PassId> roots_;
    /// The index of each pass in `order_`.
    IdVector<PassId, std::uint32_t> positions_;
    /// For each root, the roots of the groups that depend on its passes.
    IdVector<PassId, std::vector<PassId>> successors_;
    /// For each root, the number of the last search that reached it.
    IdVector<PassId, std::uint32_t> visited_by_;
    std::uint32_t searches_ = 0;
    /// For each cell, the last pass that used it as an attachment.
    IdVector<CellId, PassId> last_users_;
    IdVector<QueueId, PassId> last_on_queue_;
    std::map<PassId, RenderPassDraft> drafts_;
};

} // namespace

PassGroups merge_for_tiles(const CompileContext& context, const PassGroups& groups,
                           std::vector<MergeRefusal>& merge_refusals) {
    RenderPassMerger merger(context);
    for (const TaskId group : groups.ids()) {
        if (const auto refusal = merger.add(groups[group])) {
            merge_refusals.push_back(*refusal);
        }
    }
    return merger.finish();
}

PassGroups groups_in_order(const CompileContext& context, const std::vector<PassId>& order,
                           const IdVector<PassId, PassId>& roots) {
    std::vector<std::pair<PassId, PassId>> members;
    std::vector<std::pair<PassId, Dependency>> edges;
    PassSet is_root(roots.size());
    for (const PassId pass : order) {
        members.emplace_back(roots[pass], pass);
        is_root[roots[pass]] = true;
        for (const Dependency& dependency : context.dependencies[pass]) {
            if (roots[dependency.pass] != roots[pass]) {
                edges.push_back({roots[pass], {roots[dependency.pass]}});
            }
        }
    }
    const JaggedArray<PassId, PassId> by_root(roots.size(), members);
    PassGroups groups;
    for (const PassId root : declared_order({roots.size(), edges}, is_root)) {
        for (const PassId pass : by_root[root]) {
            groups.push(pass);
        }
        groups.close();
    }
    return groups;
}

} // namespace fgsim::compiler
