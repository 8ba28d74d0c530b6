# yaml-language-server: $schema=../schemas/frame.schema.json
#
# A plug-in that draws one triangle after the tonemapper. Its structure follows the public description of Unreal
# Engine's scene view extensions. Its cost is illustrative.
fgsim: 1
name: triangle
extends: deferred.yaml

resources:
  TriangleVertices: {bytes: 72, import: vertex}
  TriangleIndices:  {bytes: 6, import: index}
  TriangleUniforms: {bytes: 16, import: uniform}

passes:
  - name: Triangle
    insert_after: Tonemap
    scope: ViewExtension
    cost: 15us
    reads:
      - {resource: TriangleVertices, as: vertex}
      - {resource: TriangleIndices, as: index}
      - {resource: TriangleUniforms, as: uniform}
    modifies: [Tonemapped]  # the scene's color at this point
