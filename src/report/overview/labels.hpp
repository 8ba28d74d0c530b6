#pragma once

#include <string>
#include <string_view>
#include <vector>

// The text of an overview: short names, and their size in the picture.
namespace fgsim::overview {

/// Writes names that differ only in a last letter or number as one: "GBuffer A-C, E". The others stay as they are. The
/// result is in the order of each name's first mention.
std::vector<std::string> bundle_names(const std::vector<std::string_view>& names);

/// "Uniforms" for "Uniforms (2)".
std::string without_repeat(std::string_view name);

/// What a name has in common with the other instances of its pass: "Bloom down" for "Bloom down 3 (2)", and
/// "BloomDown" for "Bloom3Down". A size such as "320x240" stays.
std::string without_number(std::string_view name);

inline std::string_view last_of_path(std::string_view path) {
    return path.substr(path.rfind('/') + 1);
}

/// Whether a scope is one that `repeat` makes for an instance, such as "mip=3".
inline bool is_instance_scope(std::string_view path) {
    return last_of_path(path).find('=') != std::string_view::npos;
}

/// "Hair" for "HairBlurH" and for "Hair blur".
std::string_view first_word(std::string_view name);

/// The last part of a name such as "Post/Bloom/Glow" or "Forward.DiffuseImage". A short part, which like "Output" may
/// be shared by many names, keeps the one before it.
std::string_view last_part(std::string_view name);

/// Leaves only the file's name of each path in a text. Programs often label what they create with its source file.
std::string without_folders(std::string_view text);

/// An upper estimate of the width of a line of a sans-serif font, in pixels.
int text_width(std::string_view text, int font_size, bool bold = false);

/// Makes a user's text printable, and breaks it into at most `most_lines` lines of about `columns`. It breaks between
/// words where it can, also within "CamelCase", and drops the middle of a text that is still too long.
std::vector<std::string> wrap_name(std::string_view text, std::size_t columns, std::size_t most_lines);

} // namespace fgsim::overview
