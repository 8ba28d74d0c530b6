#include "compile/merging.hpp"

#include <algorithm>

#include "compile/render_pass.hpp"
#include "model/states.hpp"

namespace fgsim::compiler {
namespace {

using Cause = MergeRefusal::Cause;

/// Takes the groups in order. A render pass goes by the name of its first pass.
class Merger {
public:
    explicit Merger(const Job& job)
        : job_(job), leaders_(job.frame.passes.size()), places_(leaders_.size()), followers_(leaders_.size()),
          visited_by_(leaders_.size()), last_users_(job.analysis.flow.partition.size()),
          last_on_queue_(job.device.queues.size()) {}

    std::optional<MergeRefusal> add(std::span<const PassId> group) {
        const bool renders = job_.analysis.passes[group.front()].area.has_value();
        std::optional<MergeRefusal> refusal = MergeRefusal{Cause::NoSharedAttachment, group.front()};
        const std::vector<PassId> donors = renders ? find_donors(group) : std::vector<PassId>();
        PassId leader = group.front();
        for (const PassId donor : donors) {
            const std::optional<MergeRefusal> objection = object(group, donor);
            refusal = donor == donors.front() || !objection ? objection : refusal;
            if (!objection) {
                leader = leaders_[donor];
                break;
            }
        }
        if (renders && donors.empty()) {
            refusal = explain_sampling(group.front()).value_or(*refusal);
        }
        join(group, leader);
        return renders ? refusal : std::nullopt;
    }

    Groups finish() const { return groups_in_order(job_, order_, leaders_); }

private:
    /// The passes that last had this group's attachments as attachments, the latest first.
    std::vector<PassId> find_donors(std::span<const PassId> group) const {
        std::vector<PassId> donors;
        for (const PassId pass : group) {
            for (const ResolvedUse& use : job_.analysis.uses[pass]) {
                if (attachment_states.includes(use.state) && use.needs_contents && !use.previous) {
                    job_.analysis.flow.partition.for_each(use.resource, use.box,
                                                          [&](CellId cell) { donors.push_back(last_users_[cell]); });
                }
            }
        }
        std::erase(donors, PassId());
        std::ranges::sort(donors, std::greater(), [this](PassId pass) { return places_[pass]; });
        donors.erase(std::ranges::unique(donors).begin(), donors.end());
        return donors;
    }

    /// For a pass that samples what the render pass before it drew, that says more than having no attachment in common.
    std::optional<MergeRefusal> explain_sampling(PassId pass) const {
        PassId latest;
        for (const Dependency& dependency : job_.dependencies[pass]) {
            if (dependency.kind == DependencyKind::ReadAfterWrite && drafts_.contains(leaders_[dependency.pass])) {
                latest = dependency.pass;
            }
        }
        return latest.valid() ? drafts_.at(leaders_[latest]).objection(pass) : std::nullopt;
    }

    std::optional<MergeRefusal> object(std::span<const PassId> group, PassId donor) {
        const RenderPassDraft& draft = drafts_.at(leaders_[donor]);
        for (const PassId pass : group) {
            if (auto objection = draft.objection(pass)) {
                return objection;
            }
        }
        if (auto objection = group.size() > 1 ? object_together(draft, group) : std::nullopt) {
            return objection;
        }
        if (auto objection = find_pass_between(group, donor)) {
            return objection;
        }
        const PassId listed_before = last_on_queue_[job_.requested_queue(group.front())];
        if (job_.options.order == Order::Declared && leaders_[listed_before] != leaders_[donor]) {
            return MergeRefusal{Cause::DeclaredOrder, group.front(), donor, {}, listed_before};
        }
        return draft.lack_of_room(group);
    }

    /// Each pass may suit the draft, and the three of them still not suit each other.
    static std::optional<MergeRefusal> object_together(RenderPassDraft draft, std::span<const PassId> group) {
        for (const PassId pass : group) {
            if (auto objection = draft.objection(pass)) {
                return objection;
            }
            draft.add(pass);
        }
        return std::nullopt;
    }

    std::optional<MergeRefusal> find_pass_between(std::span<const PassId> group, PassId donor) {
        constexpr std::size_t max_visits = 2000;
        const std::uint32_t search = ++searches_;
        std::vector<PassId> reached{leaders_[donor]};
        for (std::size_t next = 0, visits = 0; next < reached.size(); ++next) {
            for (const PassId follower : followers_[reached[next]]) {
                if (++visits > max_visits) {
                    return MergeRefusal{Cause::TooFarApart, group.front(), donor};
                }
                if (std::exchange(visited_by_[follower], search) != search) {
                    reached.push_back(follower);
                }
            }
        }
        for (const PassId pass : group) {
            for (const Dependency& dependency : job_.dependencies[pass]) {
                if (const PassId leader = leaders_[dependency.pass]; leader.valid() && visited_by_[leader] == search) {
                    return MergeRefusal{Cause::Dependency, pass, donor, {}, dependency.pass};
                }
            }
        }
        return std::nullopt;
    }

    void join(std::span<const PassId> group, PassId leader) {
        for (const PassId pass : group) {
            leaders_[pass] = leader;
            places_[pass] = static_cast<std::uint32_t>(order_.size());
            order_.push_back(pass);
            last_on_queue_[job_.requested_queue(pass)] = pass;
            for (const Dependency& dependency : job_.dependencies[pass]) {
                std::vector<PassId>& followers = followers_[leaders_[dependency.pass]];
                if (leaders_[dependency.pass] != leader && (followers.empty() || followers.back() != leader)) {
                    followers.push_back(leader);
                }
            }
            if (job_.analysis.passes[leader].area) {
                drafts_.try_emplace(leader, job_).first->second.add(pass);
            }
            note_attachments(pass);
        }
    }

    void note_attachments(PassId pass) {
        for (const ResolvedUse& use : job_.analysis.uses[pass]) {
            if (const bool attachment = attachment_states.includes(use.state);
                !use.previous && (attachment || use.writes)) {
                job_.analysis.flow.partition.for_each(
                    use.resource, use.box, [&](CellId cell) { last_users_[cell] = attachment ? pass : PassId(); });
            }
        }
    }

    const Job& job_;
    std::vector<PassId> order_;
    IdVector<PassId, PassId> leaders_;
    IdVector<PassId, std::uint32_t> places_;
    /// For each leader, the leaders of what depends on its passes.
    IdVector<PassId, std::vector<PassId>> followers_;
    IdVector<PassId, std::uint32_t> visited_by_;
    std::uint32_t searches_ = 0;
    IdVector<CellId, PassId> last_users_;
    IdVector<QueueId, PassId> last_on_queue_;
    std::map<PassId, RenderPassDraft> drafts_;
};

} // namespace

Groups merge_for_tiles(const Job& job, const Groups& groups, std::vector<MergeRefusal>& merge_refusals) {
    Merger merger(job);
    for (const TaskId group : groups.ids()) {
        if (const auto refusal = merger.add(groups[group])) {
            merge_refusals.push_back(*refusal);
        }
    }
    return merger.finish();
}

Groups groups_in_order(const Job& job, const std::vector<PassId>& order, const IdVector<PassId, PassId>& leaders) {
    std::vector<std::pair<PassId, PassId>> members;
    std::vector<std::pair<PassId, Dependency>> edges;
    PassSet leading(leaders.size());
    for (const PassId pass : order) {
        members.emplace_back(leaders[pass], pass);
        leading[leaders[pass]] = true;
        for (const Dependency& dependency : job.dependencies[pass]) {
            if (leaders[dependency.pass] != leaders[pass]) {
                edges.push_back({leaders[pass], {leaders[dependency.pass]}});
            }
        }
    }
    const JaggedArray<PassId, PassId> by_leader(leaders.size(), members);
    Groups groups;
    for (const PassId leader : declared_order({leaders.size(), edges}, leading)) {
        for (const PassId pass : by_leader[leader]) {
            groups.push(pass);
        }
        groups.close();
    }
    return groups;
}

} // namespace fgsim::compiler
