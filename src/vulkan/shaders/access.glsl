#version 450
#extension GL_EXT_samplerless_texture_functions : require
// Each variant accesses one resource in one way. Every write stores zeros, so that indirect arguments stay harmless.

#if defined(SAMPLED)
layout(binding = 0) uniform texture2DArray subject;
#elif defined(SAMPLED_MS)
layout(binding = 0) uniform texture2DMSArray subject;
#elif defined(IMAGE_READ)
layout(binding = 0, rgba8) uniform readonly image2DArray subject;
#elif defined(IMAGE_WRITE) || defined(IMAGE_MODIFY)
layout(binding = 0, rgba8) uniform image2DArray subject;
#elif defined(BUFFER_READ)
layout(binding = 0) readonly buffer Words { uvec4 words[2]; };
#elif defined(BUFFER_WRITE) || defined(BUFFER_MODIFY)
layout(binding = 0) buffer Words { uvec4 words[2]; };
#elif defined(CONSTANTS)
layout(binding = 0) uniform Words { uvec4 words[2]; };
#elif defined(SUBPASS)
layout(binding = 0, input_attachment_index = 0) uniform subpassInput subject;
#elif defined(SUBPASS_MS)
layout(binding = 0, input_attachment_index = 0) uniform subpassInputMS subject;
#elif defined(COLOR)
layout(location = 0) out vec4 color;
#elif defined(ATTRIBUTE)
layout(location = 0) in vec4 offset;
#endif

void main() {
#if defined(SAMPLED) || defined(SAMPLED_MS)
    vec4 value = texelFetch(subject, ivec3(0), 0);
#elif defined(IMAGE_READ) || defined(IMAGE_MODIFY)
    vec4 value = imageLoad(subject, ivec3(0));
#elif defined(BUFFER_READ) || defined(BUFFER_MODIFY) || defined(CONSTANTS)
    uvec4 value = words[0];
#elif defined(SUBPASS)
    vec4 value = subpassLoad(subject);
#elif defined(SUBPASS_MS)
    vec4 value = subpassLoad(subject, 0);
#endif

#if defined(IMAGE_WRITE) || defined(IMAGE_MODIFY)
    imageStore(subject, ivec3(0), vec4(0));
#elif defined(BUFFER_WRITE) || defined(BUFFER_MODIFY)
    words[0] = words[1] = uvec4(0);
#elif defined(COLOR)
    color = vec4(0);
#endif

#ifdef VERT
    gl_Position = vec4(gl_VertexIndex == 1 ? 1 : -1, gl_VertexIndex == 2 ? 1 : -1, 0, 1);
#ifdef ATTRIBUTE
    gl_Position += offset;
#endif
#endif
}
