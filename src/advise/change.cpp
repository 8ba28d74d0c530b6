#include "advise/change.hpp"

#include <algorithm>

#include <fmt/format.h>

namespace fgsim::advising {
namespace {

template <class Items>
std::string unused_name(const Items& items, const std::string& wanted) {
    std::string name = wanted;
    const auto has_name = [&name](const auto& item) { return item.name == name; };
    for (int number = 2; std::ranges::any_of(items, has_name); ++number) {
        name = fmt::format("{} ({})", wanted, number);
    }
    return name;
}

template <class Value>
void append_new(std::vector<Value>& values, const std::vector<Value>& more) {
    for (const Value& value : more) {
        if (std::ranges::find(values, value) == values.end()) {
            values.push_back(value);
        }
    }
}

void append_sentences(std::string& text, const std::string& more) {
    text += (text.empty() || more.empty() ? "" : " ") + more;
}

} // namespace

EditedFrame::EditedFrame(const Frame& original, const CompileOptions& original_options)
    : frame(original), options(original_options) {
    options.progress = {};
    for (const PassId pass : frame.passes.ids()) {
        order.push_back(pass);
    }
}

ResourceId EditedFrame::add_transient_like(ResourceId model, const std::string& wanted_name) {
    Resource resource = frame.resources[model];
    resource.name = unused_name(frame.resources, wanted_name);
    resource.import_state.reset();
    resource.export_state.reset();
    resource.history = false;
    resource.copies = 1;
    resource.swapchain = 0;
    return frame.resources.add(std::move(resource));
}

void EditedFrame::insert_pass(Pass pass, Side side, PassId neighbor) {
    pass.name = unused_name(frame.passes, pass.name);
    order.insert(std::ranges::find(order, neighbor) + (side == Side::Below ? 1 : 0), frame.passes.add(std::move(pass)));
}

Frame EditedFrame::finished() const {
    IdVector<PassId, PassId> listed_as(order.size());
    for (std::size_t position = 0; position < order.size(); ++position) {
        listed_as[order[position]] = PassId(position);
    }
    Frame result = frame;
    IdVector<PassId, Pass> unordered = std::exchange(result.passes, {});
    result.passes.reserve(order.size());
    for (const PassId id : order) {
        Pass& pass = unordered[id];
        for (After& after : pass.after) {
            after.pass = listed_as[after.pass];
        }
        if (!std::ranges::is_sorted(pass.uses, {}, &Use::access)) {
            std::ranges::stable_sort(pass.uses, {}, &Use::access);
        }
        result.passes.add(std::move(pass));
    }
    return result;
}

bool conflict(const Change& left, const Change& right) {
    const auto overrides = [](const Change& one, const Change& other) {
        return one.changes_version || (one.kind == AdviceKind::Order && other.needs_time_order);
    };
    return overrides(left, right) || overrides(right, left) ||
           std::ranges::find_first_of(left.decisions, right.decisions) != left.decisions.end();
}

void merge(Change& change, const Change& more) {
    append_sentences(change.action, more.action);
    append_sentences(change.reason, more.reason);
    append_new(change.risks, more.risks);
    append_new(change.passes, more.passes);
    append_new(change.resources, more.resources);
    append_new(change.decisions, more.decisions);
    append_new(change.unordered, more.unordered);
    change.needs_time_order = change.needs_time_order || more.needs_time_order;
    change.edits.insert(change.edits.end(), more.edits.begin(), more.edits.end());
}

int work_of(const Change& change) {
    const std::size_t steps = change.edits.size() + (change.needs_time_order ? 1 : 0);
    return static_cast<int>(4 * steps + change.decisions.size());
}

Tier tier_of(const Change& change) {
    switch (change.kind) {
    case AdviceKind::History: return Tier::Correctness;
    case AdviceKind::Format:
    case AdviceKind::Size: return Tier::LowerQuality;
    case AdviceKind::Cost: return Tier::FasterShader;
    default: return Tier::SameImage;
    }
}

} // namespace fgsim::advising
