#include "io/frame/shader_parameter_reader.hpp"

#include <algorithm>
#include <map>

#include <fmt/format.h>

#include "model/describe.hpp"
#include "model/file_keys.hpp"
#include "model/shader_constants.hpp"
#include "yaml/value_readers.hpp"

namespace fgsim {
namespace {

/// The enumerators are in the same order as `resource_parameter_types`.
enum class ShaderBindingType : std::uint8_t {
    Texture,
    RwTexture,
    Buffer,
    RwBuffer,
    UniformBuffer,
    AccelerationStructure
};

bool is_dimension(char digit) {
    return digit >= '1' && digit <= '4';
}

/// Parses an HLSL type such as "float", "uint2" or "float4x3".
std::optional<Constant> parse_type(std::string_view text) {
    const std::string_view stem = text.substr(0, text.find_first_of("0123456789"));
    const std::string_view shape = text.substr(stem.size());
    const auto index = find_word(stem, Keywords<Scalar>::names);
    const bool matrix = shape.size() == 3 && is_dimension(shape[0]) && equals_ignore_case(shape.substr(1, 1), "x") &&
                        is_dimension(shape[2]);
    if (!index || !(shape.empty() || matrix || (shape.size() == 1 && is_dimension(shape[0])))) {
        return std::nullopt;
    }
    return Constant{.scalar = static_cast<Scalar>(*index),
                    .rows = shape.empty() ? 1U : static_cast<std::uint32_t>(shape[0] - '0'),
                    .columns = matrix ? std::optional(static_cast<std::uint32_t>(shape[2] - '0')) : std::nullopt};
}

std::optional<Constant> read_constant_type(const Entry& entry, ReadDiagnostics& diagnostics) {
    if (auto constant = parse_type(entry.value.text())) {
        return constant;
    }
    return reject(entry, diagnostics, "the type of a constant or a resource",
                  fmt::format("use {}, a vector or matrix of one as in float3 and float4x4, or one of: {}",
                              fmt::join(Keywords<Scalar>::names, ", "), fmt::join(resource_parameter_types, ", ")));
}

bool binds_resource(const Node& node) {
    const Entry* type = node.find("type");
    if (type != nullptr && parse_type(type->value.text())) {
        return false;
    }
    return node.find("resource") != nullptr ||
           (type != nullptr && find_word(type->value.text(), resource_parameter_types));
}

std::optional<ShaderBindingType> read_binding(const Entry& entry, ReadDiagnostics& diagnostics) {
    const auto index = read_choice(entry, diagnostics, resource_parameter_types);
    return index ? std::optional(static_cast<ShaderBindingType>(*index)) : std::nullopt;
}

State state_of(ShaderBindingType binding, PassType type) {
    switch (binding) {
    case ShaderBindingType::RwTexture:
    case ShaderBindingType::RwBuffer: return State::Storage;
    case ShaderBindingType::UniformBuffer: return State::Uniform;
    case ShaderBindingType::AccelerationStructure: return State::AccelRead;
    default: return type == PassType::Raster ? State::SrvGraphics : State::SrvCompute;
    }
}

/// Reads the shader parameters of one pass, and checks that their names are unique.
class ShaderParameterReader {
public:
    ShaderParameterReader(Pass& pass, FrameReadContext& context)
        : pass_(pass), context_(context), diagnostics_(context.diagnostics) {}

    void read_constant(const Node& node) {
        const std::size_t errors_before = diagnostics_.count();
        const Fields fields(node, keys::constant, "a constant parameter", diagnostics_);
        Constant constant;
        const bool typed = fields.read_required("type", "float4", constant, read_constant_type);
        constant.name = declare(fields);
        constant.location = node.location();
        fields.read("count", constant.count, read_count);
        fields.read("row_major", constant.row_major, read_flag);
        if (typed && constant.row_major && !constant.columns) {
            diagnostics_.add(Code::BadValue, fields["row_major"]->key,
                             fmt::format("'row_major' is for matrices, and this is a {}", type_name(constant)),
                             "remove it");
        }
        if (diagnostics_.count() == errors_before) {
            pass_.constants.push_back(std::move(constant));
        } else {
            invalidate_mentioned(node, context_);
        }
    }

    /// An invalid parameter is dropped, and the resource that it probably refers to is marked as invalid.
    void read_resource(const Node& node) {
        const std::size_t errors_before = diagnostics_.count();
        const Fields fields(node, keys::resource_parameter, "a resource parameter", diagnostics_);
        declare(fields);
        Use use{.location = node.location()};
        read_use_details(fields, use);
        const Entry* reference = fields.require("resource", "SceneColor");
        NameIndex::Match match;
        if (reference != nullptr) {
            match = context_.resource_names.resolve(*reference, diagnostics_);
        }
        if (ShaderBindingType binding{}; fields.read_required("type", "texture", binding, read_binding)) {
            use.state = state_of(binding, pass_.type);
            read_access(fields, use);
            if (match.index && match.exact) {
                use.resource = ResourceId(*match.index);
                check_kind(fields["type"]->value, binding, use.resource);
            }
        }
        if (match.exact && diagnostics_.count() == errors_before) {
            pass_.uses.push_back(std::move(use));
        } else if (match.index) {
            context_.invalid.resources.emplace(*match.index);
        } else {
            invalidate_mentioned(node, context_);
        }
    }

private:
    std::string_view declare(const Fields& fields) {
        std::string_view name;
        if (fields.read_required("name", "Exposure", name, read_name)) {
            const Node& node = fields["name"]->value;
            if (const auto [first, is_new] = names_.emplace(name, node.location()); !is_new) {
                diagnostics_.add_duplicate(node, first->second,
                                           fmt::format("an earlier parameter is named {} too", quote_briefly(name)),
                                           "give each parameter of a pass a name of its own");
            }
        }
        return name;
    }

    /// For an `rw_` type, `access` has no default: a wrong guess would cull a needed pass, or require contents that no
    /// pass wrote.
    void read_access(const Fields& fields, Use& use) {
        if (use.state == State::Storage) {
            fields.read_required("access", "writes", use.access, read_keyword<Access>);
        } else if (fields.read("access", use.access, read_keyword<Access>) && use.access != Access::Read) {
            reject(*fields["access"], diagnostics_, "reads for this type", "to change it, use rw_texture or rw_buffer");
        }
    }

    void check_kind(const Node& type, ShaderBindingType binding, ResourceId id) {
        const Resource& resource = context_.frame.resources[id];
        const bool wants_texture = binding == ShaderBindingType::Texture || binding == ShaderBindingType::RwTexture;
        if (pass_.type == PassType::Copy || pass_.type == PassType::Host || pass_.type == PassType::AccelBuild) {
            diagnostics_.add(Code::IllegalUse, type,
                             fmt::format("{} {} pass runs no shader, so it has no resource parameters",
                                         pass_.type == PassType::AccelBuild ? "an" : "a", keyword(pass_.type)),
                             "list the resource under 'reads' or 'writes'");
        } else if (wants_texture != resource.format.has_value() && !context_.invalid.resources.contains(id)) {
            diagnostics_.add(Code::IllegalUse, type,
                             fmt::format("a parameter of type {} cannot take {}, which is {}", type.text(),
                                         quote_briefly(resource.name), describe_kind(resource)),
                             wants_texture ? "use buffer, rw_buffer or uniform_buffer" : "use texture or rw_texture");
        }
    }

    Pass& pass_;
    FrameReadContext& context_;
    ReadDiagnostics& diagnostics_;
    std::map<std::string_view, Location> names_;
};

} // namespace

void read_parameters(const Entry& parameters, Pass& pass, FrameReadContext& context) {
    ShaderParameterReader reader(pass, context);
    const std::size_t errors_before = context.diagnostics.count();
    for (const Node& item : parameters.value.as_list()) {
        if (binds_resource(item)) {
            reader.read_resource(item);
        } else {
            reader.read_constant(item);
        }
    }
    // Drop all the constants after an error, because advice on the layout of only some would be misleading.
    if (context.diagnostics.count() != errors_before) {
        pass.constants.clear();
    }
}

} // namespace fgsim
