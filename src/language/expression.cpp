#include "language/expression.hpp"

#include <algorithm>
#include <array>

#include <fmt/format.h>

#include "support/limits.hpp"
#include "support/text.hpp"
#include "yaml/read_diagnostics.hpp"
#include "yaml/value_readers.hpp"

namespace fgsim::expand {
namespace {

bool is_digit(char letter) {
    return (letter >= '0' && letter <= '9') || letter == '.';
}

bool is_word_letter(char letter) {
    return is_digit(letter) || (letter >= 'a' && letter <= 'z') || (letter >= 'A' && letter <= 'Z') || letter == '_' ||
           static_cast<unsigned char>(letter) >= 0x80;
}

/// Evaluates as it parses. Each function takes what binds tighter than the one before it.
class Parser {
public:
    Parser(std::string_view text, std::size_t start, const Variables& variables)
        : text_(text), at_(start), variables_(variables) {}

    Value value() {
        Operand result = choice();
        if (result.failed_at) {
            throw Fault{*result.failed_at, "this has no exact result",
                        "look for a division by 0, a power that is not whole, or a number beyond 2^59"};
        }
        return result;
    }

    /// Gives the offset after `symbol`. The empty symbol is the end of the text.
    std::size_t expect(std::string_view symbol) {
        if (symbol.empty() ? !rest().empty() : !take({symbol})) {
            unexpected(symbol.empty() ? "an operator" : quote(symbol));
        }
        return at_;
    }

private:
    using Level = Operand (Parser::*)();

    Operand choice() {
        Operand chosen = either();
        const auto how = take({"if"});
        if (!how) {
            return chosen;
        }
        const Operand condition = either();
        expect("else");
        return choose(*how, condition, chosen, nested(&Parser::choice));
    }
    Operand either() { return series({"or"}, &Parser::both); }
    Operand both() { return series({"and"}, &Parser::negation); }
    Operand negation() {
        const auto how = take({"not"});
        return how ? apply(*how, nested(&Parser::negation)) : comparison();
    }
    Operand comparison() { return series({"==", "!=", "<=", ">=", "<", ">"}, &Parser::terms); }
    Operand terms() { return series({"+", "-"}, &Parser::factors); }
    Operand factors() { return series({"*", "/", "%"}, &Parser::factor); }
    Operand factor() {
        if (const auto how = take({"-"})) {
            return apply(*how, nested(&Parser::factor));
        }
        const Operand base = primary();
        const auto how = take({"^"});
        return how ? apply(*how, base, nested(&Parser::factor)) : base;
    }

    Operand primary() {
        if (take({"("})) {
            Operand inner = nested(&Parser::choice);
            expect(")");
            return inner;
        }
        if (const auto function = take({"min", "max", "floor", "ceil"})) {
            return call(*function);
        }
        if (const auto mark = take({"'", "\""})) {
            const std::size_t start = at_;
            at_ = std::min(text_.find(mark->name, start), text_.size());
            return {{Type::Text, {}, std::string(text_.substr(start, expect(mark->name) - start - 1))}};
        }
        return {!rest().empty() && is_digit(rest().front()) ? number() : variable()};
    }

    Operand call(Operator function) {
        expect("(");
        Operand result = nested(&Parser::choice);
        if (function.name == "min" || function.name == "max") {
            while (take({","})) {
                result = apply(function, result, nested(&Parser::choice));
            }
        } else {
            result = apply(function, result);
        }
        expect(")");
        return result;
    }

    Value number() {
        std::string_view after = rest();
        const auto amount = take_amount(after);
        if (!amount) {
            throw Fault{at_, "this number cannot be held exactly", "write it with at most 17 digits"};
        }
        at_ = text_.size() - after.size();
        return *amount;
    }

    Value variable() {
        const std::string_view name = word();
        if (const Value* known = variables_.find(name); known != nullptr || flag_word(name)) {
            at_ += name.size();
            return known != nullptr ? *known : literal(name);
        }
        if (!is_variable_name(name)) {
            unexpected("a value");
        }
        std::vector<std::string_view> names = variables_.names();
        const std::string listed = names.empty()
                                       ? "declare it under 'params'"
                                       : fmt::format("put text in quotes; known here are: {}", fmt::join(names, ", "));
        names.insert(names.end(), {"true", "false"});
        const auto meant = closest_match(name, names);
        throw Fault{at_, "there is no parameter or index named " + quote_briefly(name),
                    meant ? did_you_mean(*meant) : listed, Code::UnknownName};
    }

    Operand series(std::initializer_list<std::string_view> symbols, Level next) {
        Operand left = (this->*next)();
        while (const auto how = take(symbols)) {
            left = apply(*how, left, (this->*next)());
        }
        return left;
    }

    Operand nested(Level level) {
        if (++depth_ > limits::nesting) {
            throw Fault{at_, fmt::format("the expression nests more than {} deep", limits::nesting),
                        "give parts of it a parameter of their own", Code::Limit};
        }
        Operand result = (this->*level)();
        --depth_;
        return result;
    }

    std::string_view rest() {
        at_ = std::min(text_.find_first_not_of(" \t\n", at_), text_.size());
        return text_.substr(at_);
    }

    std::string_view word() {
        const std::string_view text = rest();
        return {text.begin(), std::ranges::find_if_not(text, is_word_letter)};
    }

    std::optional<Operator> take(std::initializer_list<std::string_view> symbols) {
        for (const std::string_view symbol : symbols) {
            if (rest().starts_with(symbol) && (!is_word_letter(symbol.front()) || word() == symbol)) {
                at_ += symbol.size();
                return Operator{symbol, at_ - symbol.size()};
            }
        }
        return std::nullopt;
    }

    [[noreturn]] void unexpected(std::string_view wanted) {
        const std::string_view found = rest();
        if (found.empty()) {
            throw Fault{at_, fmt::format("the expression ends where {} is needed", wanted),
                        "complete it; within [ ] or { }, put an expression that holds a ',' in quotes"};
        }
        throw Fault{at_, fmt::format("the expression needs {} here, not {}", wanted, quote_briefly(found)),
                    "operators are + - * / % ^ == != < <= > >= and or not, and 'A if TEST else B'"};
    }

    std::string_view text_;
    std::size_t at_;
    const Variables& variables_;
    std::size_t depth_ = 0;
};

} // namespace

const Value* Variables::find(std::string_view name) const {
    if (const auto found = own.find(name); found != own.end()) {
        return &found->second;
    }
    return outer != nullptr ? outer->find(name) : nullptr;
}

std::vector<std::string_view> Variables::names() const {
    std::vector<std::string_view> all = outer != nullptr ? outer->names() : std::vector<std::string_view>();
    for (const auto& [name, value] : own) {
        all.push_back(name);
    }
    return all;
}

bool is_word(std::string_view text) {
    return !text.empty() && !is_digit(text.front()) && std::ranges::all_of(text, is_word_letter);
}

bool is_variable_name(std::string_view text) {
    constexpr auto reserved =
        std::to_array<std::string_view>({"and", "or", "not", "if", "else", "min", "max", "floor", "ceil", "full"});
    return is_word(text) && !flag_word(text) && std::ranges::find(reserved, text) == reserved.end();
}

bool has_operator(std::string_view text) {
    // A leading '-' is a sign, and one after 'e' an exponent's.
    for (std::size_t at = 0; at < text.size(); ++at) {
        switch (text[at]) {
        case '+':
        case '*':
        case '/':
        case '%':
        case '^':
        case '(':
        case '<':
        case '>':
        case '=': return true;
        case '-':
            if (at != 0 && text[at - 1] != 'e') {
                return true;
            }
            break;
        default: break;
        }
    }
    return false;
}

Value evaluate(std::string_view text, const Variables& variables) {
    Parser parser(text, 0, variables);
    Value value = parser.value();
    parser.expect("");
    return value;
}

std::string interpolate(std::string_view text, const Variables& variables) {
    std::string result;
    std::size_t done = 0;
    for (std::size_t at = text.find("$("); at != std::string_view::npos; at = text.find("$(", done)) {
        result += text.substr(done, at - done);
        if (at > done && text[at - 1] == '$') {
            done = at + 1;
            continue;
        }
        Parser parser(text, at + 2, variables);
        result += spell(parser.value());
        done = parser.expect(")");
        if (result.size() > limits::interpolated_bytes) {
            throw Fault{at, "the text grows beyond " + describe_bytes(limits::interpolated_bytes), "shorten it",
                        Code::Limit};
        }
    }
    return result.append(text.substr(done));
}

} // namespace fgsim::expand
