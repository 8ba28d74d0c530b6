// Prints the two tables of docs/replay.md.
#include <fmt/format.h>

#include "survey.hpp"

namespace {

void print_table(std::string_view heading, const std::map<std::string, fgsim::test::Catches>& rows) {
    const auto print_row = [](std::string_view label, const fgsim::test::Catches& catches) {
        fmt::print("| {} | {} | {} | {} |\n", label, catches.planted, catches.by_fgsim, catches.by_layer);
    };
    fmt::print("| {} | planted | fgsim catches | the layer catches |\n| --- | --- | --- | --- |\n", heading);
    fgsim::test::Catches total;
    for (const auto& [label, catches] : rows) {
        print_row(label, catches);
        total += catches;
    }
    print_row("all", total);
}

} // namespace

int main() try {
    fgsim::vulkan::Replayer replayer({});
    const fgsim::test::Survey survey = fgsim::test::survey_mutants(replayer, 200);
    print_table("change", survey.kinds);
    fmt::print("\n");
    print_table("left out because", survey.excluded);
    for (const std::string& disagreement : survey.disagreements) {
        fmt::print(stderr, "Only the layer objects to {}\n", disagreement);
    }
    return survey.disagreements.empty() ? 0 : 1;
} catch (const std::exception& problem) {
    std::fputs(problem.what(), stderr);
    return 2;
}
