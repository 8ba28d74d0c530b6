#include "report/text/tiles.hpp"

#include <array>

#include "model/describe.hpp"
#include "model/keywords.hpp"
#include "report/report_helpers.hpp"
#include "support/display.hpp"
#include "support/table.hpp"
#include "yaml/inline_writer.hpp"

namespace fgsim {
namespace {

std::string_view store_action_name(StoreAction action) {
    constexpr std::array<std::string_view, 3> words{"store", "dont_care", "none"};
    return words[static_cast<std::size_t>(action)];
}

/// The reason why each pass was not merged. All are null for a given plan, since only the compiler records reasons.
IdVector<PassId, const MergeRefusal*> merge_refusals_by_pass(const Outcome& outcome) {
    IdVector<PassId, const MergeRefusal*> result(outcome.frame.passes.size());
    for (const MergeRefusal& refusal : outcome.run->merge_refusals) {
        result[refusal.pass] = &refusal;
    }
    return result;
}

std::optional<std::string> merge_refusal_text(const Outcome& outcome,
                                              const IdVector<PassId, const MergeRefusal*>& refusals,
                                              const RenderPass& render_pass) {
    for (const PassId pass : render_pass.passes) {
        if (refusals[pass] != nullptr) {
            return describe(outcome.frame, *refusals[pass]);
        }
    }
    return std::nullopt;
}

template <class Key, class Value>
std::string json_names(const IdVector<Key, Value>& all, const std::vector<Key>& ids) {
    std::vector<std::string> names;
    names.reserve(ids.size());
    for (const Key id : ids) {
        names.push_back(inline_text(all[id].name, Syntax::Json));
    }
    return inline_list(names);
}

} // namespace

std::string tile_summary_text(const Outcome& outcome) {
    const Traffic& traffic = *outcome.run->traffic;
    Table table({Align::Left, Align::Right});
    table.add({"loaded", describe_bytes(traffic.loaded)});
    table.add({"stored", describe_bytes(traffic.stored)});
    table.add({"both", describe_bytes(traffic.loaded + traffic.stored)});
    table.add({"both, with no pass merged", describe_bytes(traffic.without_merging)});
    std::string text =
        fmt::format("Attachment traffic, in {}\n{}",
                    pluralize(traffic.render_passes.size(), "render pass", "render passes"), table.text("  "));
    for (const ResourceId id : traffic.could_be_memoryless) {
        text += fmt::format("  {} never leaves the tile: 'memoryless: true' would save its {}\n",
                            display_text(quote(outcome.frame.resources[id].name)),
                            describe_bytes(outcome.analysis->resources[id].bytes));
    }
    return text;
}

std::string render_passes_text(const Outcome& outcome) {
    const auto refused = merge_refusals_by_pass(outcome);
    std::string text;
    for (const RenderPass& render_pass : outcome.run->traffic->render_passes) {
        std::string names;
        for (const PassId pass : render_pass.passes) {
            names += (names.empty() ? "" : " + ") + abbreviate(outcome.frame.passes[pass].name, name_columns);
        }
        text += fmt::format("{}Render pass {}\n", text.empty() ? "" : "\n", names);
        if (const auto reason = merge_refusal_text(outcome, refused, render_pass)) {
            text += fmt::format("  not merged: {}\n", display_text(*reason));
        }
        Table table({Align::Left, Align::Left, Align::Right, Align::Left, Align::Right});
        table.add({"attachment", "load", "loaded", "store", "stored"});
        for (const AttachmentTraffic& each : render_pass.attachments) {
            table.add(
                {abbreviate(describe(outcome.frame.resources[each.resource], each.range, each.previous), name_columns),
                 std::string(keyword(each.load)), describe_bytes(each.loaded),
                 std::string(store_action_name(each.store)), describe_bytes(each.stored)});
        }
        text += table.text("  ");
    }
    return text;
}

std::string traffic_json(const Outcome& outcome) {
    const Traffic& traffic = *outcome.run->traffic;
    return InlineMap(Syntax::Json)
        .number("load_bytes", traffic.loaded)
        .number("store_bytes", traffic.stored)
        .number("unmerged_bytes", traffic.without_merging)
        .raw("could_be_memoryless", json_names(outcome.frame.resources, traffic.could_be_memoryless))
        .str();
}

std::vector<std::string> render_pass_items(const Outcome& outcome) {
    const auto refused = merge_refusals_by_pass(outcome);
    std::vector<std::string> items;
    for (const RenderPass& render_pass : outcome.run->traffic->render_passes) {
        std::vector<std::string> attachments;
        for (const AttachmentTraffic& each : render_pass.attachments) {
            InlineMap attachment(Syntax::Json);
            attachment.text("resource", outcome.frame.resources[each.resource].name);
            attachment.range(each.range).flag("previous", each.previous);
            attachments.push_back(attachment.text("load", keyword(each.load))
                                      .text("store", store_action_name(each.store))
                                      .number("load_bytes", each.loaded)
                                      .number("store_bytes", each.stored)
                                      .str());
        }
        InlineMap item(Syntax::Json);
        item.raw("passes", json_names(outcome.frame.passes, render_pass.passes));
        if (const auto reason = merge_refusal_text(outcome, refused, render_pass)) {
            item.text("not_merged", *reason);
        }
        items.push_back(item.raw("attachments", inline_list(attachments)).str());
    }
    return items;
}

} // namespace fgsim
