#include "io/frame/derived_formats.hpp"

#include "model/file_keys.hpp"
#include "support/text.hpp"
#include "yaml/fields.hpp"

namespace fgsim {

void DerivedFormats::read(ResourceId id, const Node& format) {
    const Fields fields(format, keys::relative_format, "a derived format", reading_.diagnostics);
    const Entry* of = fields.require("of", "SceneColor");
    const auto match = of != nullptr ? reading_.resource_names.resolve(*of, reading_.diagnostics) : NameIndex::Match();
    if (match.exact) {
        waiting_[id] = {ResourceId(*match.index), &of->value};
    }
}

void DerivedFormats::resolve() {
    std::vector<ResourceId> chain;
    while (!waiting_.empty()) {
        auto link = waiting_.begin();
        for (; link != waiting_.end() && !link->second.visited; link = waiting_.find(link->second.of)) {
            link->second.visited = true;
            chain.push_back(link->first);
        }
        if (link != waiting_.end()) {
            report_loop({std::ranges::find(chain, link->first), chain.end()}, *link->second.reference, "formats",
                        "give one of them a format of its own", reading_);
            reading_.invalid.resources.insert(link->first);
        }
        for (; !chain.empty(); chain.pop_back()) {
            derive(chain.back());
        }
    }
}

void DerivedFormats::derive(ResourceId id) {
    const Link link = waiting_.extract(id).mapped();
    const Resource& other = reading_.frame.resources[link.of];
    if (reading_.invalid.resources.contains(link.of)) {
        reading_.invalid.resources.insert(id);
    } else if (other.format) {
        reading_.frame.resources[id].format = other.format;
    } else {
        const ReadDiagnostics::MessagePrefix subject(reading_.diagnostics, "resource",
                                                     reading_.frame.resources[id].name);
        reading_.diagnostics.add(Code::BadValue, *link.reference,
                                 quote(other.name) + " is a buffer, so it has no format to take",
                                 "name a texture, or write the format");
        reading_.invalid.resources.insert(id);
    }
}

} // namespace fgsim
