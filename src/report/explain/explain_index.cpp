#include "report/explain/explain_index.hpp"

#include <algorithm>
#include <limits>
#include <set>

#include <fmt/format.h>

#include "model/describe.hpp"
#include "model/plan_queries.hpp"
#include "report/report_helpers.hpp"
#include "sync/vulkan_masks.hpp"

namespace fgsim::explain {
namespace {

template <class Visit>
void for_each_command(const Plan& plan, Visit visit) {
    for (const QueueId queue : plan.queues.ids()) {
        for (std::size_t index = 0; index < plan.queues[queue].size(); ++index) {
            visit(CommandRef{queue, index}, plan.queues[queue][index]);
        }
    }
}

/// The page holds lists for every pass and resource, so the larger the frame, the shorter the lists must be.
std::size_t max_lines_for(const Frame& frame, AnswerLength answer_length) {
    if (answer_length == AnswerLength::Full) {
        return std::numeric_limits<std::size_t>::max();
    }
    return frame.passes.size() <= 300 ? 40 : frame.passes.size() <= 3000 ? 12 : 4;
}

JaggedArray<ResourceId, UseRef> uses_by_resource(const Analysis& analysis) {
    return JaggedArray<ResourceId, UseRef>::gather(analysis.resources.size(), [&analysis](auto add) {
        for (const PassId pass : analysis.uses.ids()) {
            for (const ResolvedUse& use : analysis.uses[pass]) {
                add(use.resource, {pass, &use});
            }
        }
    });
}

JaggedArray<PassId, Consumer> consumers_of_dead_passes(const Analysis& analysis) {
    return JaggedArray<PassId, Consumer>::gather(analysis.passes.size(), [&analysis](auto add) {
        for (const CellId cell : analysis.flow.current.ids()) {
            for (const auto uses : {analysis.flow.current[cell], analysis.flow.previous[cell]}) {
                for (const CellUse& use : uses) {
                    if (use.source.valid() && !analysis.passes[use.source].liveness.live()) {
                        add(use.source, {cell, &use});
                    }
                }
            }
        }
    });
}

std::set<ResourceId> resources_named_by(const Command& command) {
    std::set<ResourceId> ids{resource_of(command)};
    if (const auto* call = command.as<PipelineBarrier>()) {
        for (const MaskedBarrier& barrier : call->barriers) {
            ids.insert(barrier.resource);
        }
    } else if (const auto* begin = command.as<BeginRenderPass>()) {
        for (const AttachmentLayouts& attachment : begin->attachments) {
            ids.insert(attachment.resource);
        }
    } else if (const auto* aliasing = command.as<AliasingBarrier>()) {
        ids.insert(aliasing->before);
    } else if (const auto* acquire = command.as<AcquireImage>()) {
        ids.insert(acquire->resource);
    } else if (const auto* present = command.as<PresentImage>()) {
        ids.insert(present->resource);
    }
    ids.erase(ResourceId());
    return ids;
}

template <class Key>
std::string listed_names(const ExplainIndex& index, std::span<const Key> ids, std::size_t most) {
    std::vector<std::string> names;
    for (const Key id : ids.first(std::min(ids.size(), most))) {
        names.push_back(index.name(id));
    }
    return join_list(names, ids.size());
}

} // namespace

std::string join_list(std::span<const std::string> first, std::size_t count) {
    std::string text;
    for (std::size_t index = 0; index < first.size(); ++index) {
        text += (index == 0 ? "" : (index + 1 == count ? " and " : ", ")) + first[index];
    }
    return count > first.size() ? fmt::format("{} and {} more", text, count - first.size()) : text;
}

ResourceId resource_of(const Command& command) {
    const auto* discard = command.as<Discard>();
    return discard != nullptr ? discard->resource : barrier_resource(command);
}

ExplainIndex::ExplainIndex(const Outcome& explained, AnswerLength length)
    : outcome(explained), frame(explained.frame), analysis(*explained.analysis), run(*explained.run),
      answer_length(length), max_lines(max_lines_for(frame, length)), uses_of(uses_by_resource(analysis)),
      consumers(consumers_of_dead_passes(analysis)), limiting(limiting_set(run)), live_at_peak(frame.resources.size()),
      merge_refusals(frame.passes.size()), heaps(run.plan, analysis), run_commands(frame.passes.size()) {
    for (const ResourceId id : run.live_at_peak) {
        live_at_peak[id] = true;
    }
    for (const MergeRefusal& each : run.merge_refusals) {
        merge_refusals[each.pass] = &each;
    }
    for (const PassId pass : frame.passes.ids()) {
        by_scope.push_back(pass);
    }
    std::ranges::sort(by_scope, {}, [this](PassId pass) { return std::string_view(frame.passes[pass].scope); });
    users = JaggedArray<ResourceId, PassId>::gather(frame.resources.size(), [this](auto add) {
        IdVector<ResourceId, PassId> last(frame.resources.size());
        for (const PassId pass : frame.passes.ids()) {
            for (const Use& use : frame.passes[pass].uses) {
                if (std::exchange(last[use.resource], pass) != pass) {
                    add(use.resource, pass);
                }
            }
        }
    });
    disabled_users = users_where([this](PassId pass) { return !frame.passes[pass].enabled; });
    successors = Dependencies::gather(frame.passes.size(), [this](auto add) {
        for (const PassId pass : frame.passes.ids()) {
            for (const Dependency& dependency : run.dependencies[pass]) {
                add(dependency.pass, {pass, dependency.kind, dependency.resource});
            }
        }
    });
    for_each_command(run.plan, [this](CommandRef ref, const Command& command) {
        if (const auto* pass = command.as<RunPass>()) {
            run_commands[pass->pass] = ref;
        }
    });
    reasons = run.reasons.empty() ? infer_reasons(*this) : run.reasons;
    commands_by_pass = JaggedArray<PassId, CommandRef>::gather(frame.passes.size(), [this](auto add) {
        for_each_command(run.plan, [&](CommandRef ref, const Command&) {
            const CommandReason& reason = reasons[ref.queue][ref.index];
            if (const PassId pass = reason.later.valid() ? reason.later : reason.earlier; pass.valid()) {
                add(pass, ref);
            }
        });
    });
    commands_by_resource = JaggedArray<ResourceId, CommandRef>::gather(frame.resources.size(), [this](auto add) {
        for_each_command(run.plan, [&](CommandRef ref, const Command& command) {
            for (const ResourceId id : resources_named_by(command)) {
                add(id, ref);
            }
        });
    });
    for (const Diagnostic& each : outcome.diagnostics) {
        if ((each.code == Code::RedundantBarrier || each.code == Code::RedundantWait) && each.location.line != 0) {
            redundancies.try_emplace({each.location.line, each.location.column}, &each);
        }
    }
}

std::string ExplainIndex::name(PassId id) const {
    return quote(frame.passes[id].name);
}

std::string ExplainIndex::name(ResourceId id) const {
    return quote(frame.resources[id].name);
}

std::string ExplainIndex::name(QueueId id) const {
    return printable(outcome.device.queues[id].name);
}

std::string ExplainIndex::names(std::span<const PassId> passes, std::size_t most) const {
    return listed_names(*this, passes, most);
}

std::string ExplainIndex::names(std::span<const ResourceId> resources) const {
    return listed_names(*this, resources, max_listed_names);
}

std::string ExplainIndex::use_text(PassId pass, const ResolvedUse& use) const {
    const Resource& resource = frame.resources[use.resource];
    const std::string_view verb =
        use.writes ? (use.needs_contents ? "modifies" : (use.clears ? "clears" : "writes")) : "reads";
    const Use& declared = frame.passes[pass].uses[use.declared];
    return fmt::format("{} {} as {}{}{}{}", verb, describe(resource, range_of(resource, use.box), use.previous),
                       fgsim::name(use.state),
                       declared.stages.empty() ? "" : " in " + vulkan::mask_text(declared.stages),
                       use.overlap ? ", and allows overlap" : "",
                       declared.store == StoreOp::DontCare ? ", and does not store it" : "");
}

Answer ExplainIndex::truncated(Answer answer) const {
    if (const std::size_t count = answer.lines.size(); count > max_lines) {
        answer.lines.resize(max_lines);
        answer.lines.push_back(fmt::format("and {} more", count - max_lines));
    }
    return answer;
}

} // namespace fgsim::explain
