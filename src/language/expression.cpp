// Evaluates the expressions of the frame language, such as `width / 2` or `2ms if quality == 'high' else 1ms`.
//
// This is a recursive descent parser that evaluates as it parses, with no tokenizer and no syntax tree. The grammar is:
//
//     conditional    = logical_or ["if" logical_or "else" conditional]
//     logical_or     = logical_and {"or" logical_and}
//     logical_and    = logical_not {"and" logical_not}
//     logical_not    = "not" logical_not | comparison
//     comparison     = additive {("==" | "!=" | "<=" | ">=" | "<" | ">") additive}
//     additive       = multiplicative {("+" | "-") multiplicative}
//     multiplicative = factor {("*" | "/" | "%") factor}
//     factor         = "-" factor | primary ["^" factor]
//     primary        = "(" conditional ")" | function "(" arguments ")" | quoted text | number [unit] | name
//
// Numbers are exact fractions (value.hpp), and operators.cpp checks their types and units. Both branches of a
// conditional are evaluated, so a type error or an unknown name is reported in either. An arithmetic failure is only
// recorded in its operand, and becomes an error if that operand reaches the result.
//
// If n is 0, `4 / n if n > 0 else 0` is evaluated like this:
//
//     4 / n    fails, and gives a placeholder that records the offset of the '/'
//     n > 0    gives false
//     if       selects 0, and discards the placeholder
//
// The expression `4 / n + 1` passes the failure on instead, and the error points at the '/'.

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

bool is_digit(char character) {
    return (character >= '0' && character <= '9') || character == '.';
}

bool is_word_character(char character) {
    return is_digit(character) || (character >= 'a' && character <= 'z') || (character >= 'A' && character <= 'Z') ||
           character == '_' || static_cast<unsigned char>(character) >= 0x80;
}

/// Parses and evaluates one expression. There is a function for each precedence level, from lowest to highest.
class ExpressionParser {
public:
    ExpressionParser(std::string_view text, std::size_t start, const Variables& variables)
        : text_(text), position_(start), variables_(variables) {}

    TypedValue value() {
        Operand result = conditional();
        if (result.failed_at) {
            throw ExpressionError{*result.failed_at, "this has no exact result",
                                  "look for a division by 0, a power that is not whole, or a number beyond 2^59"};
        }
        return result;
    }

    /// Consumes `symbol`, or throws if it is not next. Returns the offset after it. An empty symbol means the end of
    /// the text.
    std::size_t expect(std::string_view symbol) {
        if (symbol.empty() ? !rest().empty() : !accept({symbol})) {
            unexpected(symbol.empty() ? "an operator" : quote(symbol));
        }
        return position_;
    }

private:
    using Rule = Operand (ExpressionParser::*)();

    Operand conditional() {
        Operand if_true = logical_or();
        const auto op = accept({"if"});
        if (!op) {
            return if_true;
        }
        const Operand condition = logical_or();
        expect("else");
        return choose(*op, condition, if_true, nested(&ExpressionParser::conditional));
    }
    Operand logical_or() { return left_associative({"or"}, &ExpressionParser::logical_and); }
    Operand logical_and() { return left_associative({"and"}, &ExpressionParser::logical_not); }
    Operand logical_not() {
        const auto op = accept({"not"});
        return op ? apply(*op, nested(&ExpressionParser::logical_not)) : comparison();
    }
    Operand comparison() { return left_associative({"==", "!=", "<=", ">=", "<", ">"}, &ExpressionParser::additive); }
    Operand additive() { return left_associative({"+", "-"}, &ExpressionParser::multiplicative); }
    Operand multiplicative() { return left_associative({"*", "/", "%"}, &ExpressionParser::factor); }
    Operand factor() {
        if (const auto op = accept({"-"})) {
            return apply(*op, nested(&ExpressionParser::factor));
        }
        const Operand base = primary();
        const auto op = accept({"^"});
        return op ? apply(*op, base, nested(&ExpressionParser::factor)) : base;
    }

    Operand primary() {
        if (accept({"("})) {
            Operand inner = nested(&ExpressionParser::conditional);
            expect(")");
            return inner;
        }
        if (const auto function = accept({"min", "max", "floor", "ceil"})) {
            return call(*function);
        }
        if (const auto mark = accept({"'", "\""})) {
            const std::size_t start = position_;
            position_ = std::min(text_.find(mark->name, start), text_.size());
            return {{Type::Text, {}, std::string(text_.substr(start, expect(mark->name) - start - 1))}};
        }
        return {!rest().empty() && is_digit(rest().front()) ? number() : variable()};
    }

    Operand call(Operator function) {
        expect("(");
        Operand result = nested(&ExpressionParser::conditional);
        if (function.name == "min" || function.name == "max") {
            while (accept({","})) {
                result = apply(function, result, nested(&ExpressionParser::conditional));
            }
        } else {
            result = apply(function, result);
        }
        expect(")");
        return result;
    }

    TypedValue number() {
        std::string_view after = rest();
        const auto amount = take_quantity(after);
        if (!amount) {
            throw ExpressionError{position_, "this number cannot be represented exactly",
                                  "write it with at most 17 digits"};
        }
        position_ = text_.size() - after.size();
        return *amount;
    }

    TypedValue variable() {
        const std::string_view name = word();
        if (const TypedValue* known = variables_.find(name); known != nullptr || flag_word(name)) {
            position_ += name.size();
            return known != nullptr ? *known : parse_literal(name);
        }
        if (!is_variable_name(name)) {
            unexpected("a value");
        }
        std::vector<std::string_view> names = variables_.names();
        const std::string listed = names.empty()
                                       ? "declare it under 'params'"
                                       : fmt::format("put text in quotes; known here are: {}", fmt::join(names, ", "));
        names.insert(names.end(), {"true", "false"});
        const auto suggestion = closest_match(name, names);
        throw ExpressionError{position_, "there is no parameter or index named " + quote_briefly(name),
                              suggestion ? did_you_mean(*suggestion) : listed, Code::UnknownName};
    }

    /// Parses a left-associative sequence of the operators in `symbols`, whose operands are parsed by `next`.
    Operand left_associative(std::initializer_list<std::string_view> symbols, Rule next) {
        Operand left = (this->*next)();
        while (const auto op = accept(symbols)) {
            left = apply(*op, left, (this->*next)());
        }
        return left;
    }

    /// Calls `rule`, and limits the depth of recursion so that no input can overflow the stack.
    Operand nested(Rule rule) {
        if (++depth_ > limits::nesting) {
            throw ExpressionError{position_, fmt::format("the expression nests more than {} deep", limits::nesting),
                                  "give parts of it a parameter of their own", Code::Limit};
        }
        Operand result = (this->*rule)();
        --depth_;
        return result;
    }

    /// Skips white space, and returns the text that has not been parsed yet.
    std::string_view rest() {
        position_ = std::min(text_.find_first_not_of(" \t\n", position_), text_.size());
        return text_.substr(position_);
    }

    std::string_view word() {
        const std::string_view text = rest();
        return {text.begin(), std::ranges::find_if_not(text, is_word_character)};
    }

    /// Consumes the first of `symbols` that comes next, if any does. A keyword matches only a whole word.
    std::optional<Operator> accept(std::initializer_list<std::string_view> symbols) {
        for (const std::string_view symbol : symbols) {
            if (rest().starts_with(symbol) && (!is_word_character(symbol.front()) || word() == symbol)) {
                position_ += symbol.size();
                return Operator{symbol, position_ - symbol.size()};
            }
        }
        return std::nullopt;
    }

    [[noreturn]] void unexpected(std::string_view wanted) {
        const std::string_view found = rest();
        if (found.empty()) {
            throw ExpressionError{position_, fmt::format("the expression ends where {} is needed", wanted),
                                  "complete it; within [ ] or { }, put an expression that holds a ',' in quotes"};
        }
        throw ExpressionError{position_,
                              fmt::format("the expression needs {} here, not {}", wanted, quote_briefly(found)),
                              "operators are + - * / % ^ == != < <= > >= and or not, and 'A if TEST else B'"};
    }

    std::string_view text_;
    std::size_t position_;
    const Variables& variables_;
    std::size_t depth_ = 0;
};

} // namespace

const TypedValue* Variables::find(std::string_view name) const {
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
    return !text.empty() && !is_digit(text.front()) && std::ranges::all_of(text, is_word_character);
}

bool is_variable_name(std::string_view text) {
    constexpr auto reserved =
        std::to_array<std::string_view>({"and", "or", "not", "if", "else", "min", "max", "floor", "ceil", "full"});
    return is_word(text) && !flag_word(text) && std::ranges::find(reserved, text) == reserved.end();
}

bool has_operator(std::string_view text) {
    // A '-' is not an operator at the start or after 'e', where it is the sign of a number or an exponent.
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

TypedValue evaluate(std::string_view text, const Variables& variables) {
    ExpressionParser parser(text, 0, variables);
    TypedValue value = parser.value();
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
        ExpressionParser parser(text, at + 2, variables);
        result += format_value(parser.value());
        done = parser.expect(")");
        if (result.size() > limits::interpolated_bytes) {
            throw ExpressionError{at, "the text grows beyond " + describe_bytes(limits::interpolated_bytes),
                                  "shorten it", Code::Limit};
        }
    }
    return result.append(text.substr(done));
}

} // namespace fgsim::expand
