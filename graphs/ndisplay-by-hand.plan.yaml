# yaml-language-server: $schema=../schemas/plan.schema.json
#
# The defaults of ndisplay.yaml as immediate-mode code runs them: each copy moves both textures to copy states and then
# back to shader-readable, and nothing shares memory. It is valid, but wasteful. To compare it with the compiled plan:
#   fgsim verify graphs/ndisplay.yaml graphs/ndisplay-by-hand.plan.yaml
fgsim_plan: 1
queues:
  graphics:
    - {barrier: FrameTarget, from: undefined, to: color_target}
    - {pass: ClearFrameTarget}
    - {barrier: FrameTarget, from: color_target, to: srv_graphics}

    - {barrier: Viewport0/Eye0/Target, from: undefined, to: color_target}
    - {barrier: Viewport0/Eye0/Depth, from: undefined, to: depth_write}
    - {pass: Viewport0/Eye0/Scene}
    - {barrier: Viewport0/Eye0/Target, from: color_target, to: srv_graphics}
    - {barrier: Viewport0/Eye0/Target, from: srv_graphics, to: copy_src}
    - {barrier: Viewport0/Eye0/Input, from: undefined, to: copy_dst}
    - {pass: Viewport0/Eye0/Copy}
    - {barrier: Viewport0/Eye0/Target, from: copy_src, to: srv_graphics}
    - {barrier: Viewport0/Eye0/Input, from: copy_dst, to: srv_graphics}
    - {barrier: Viewport0/Eye0/Additional, from: undefined, to: color_target}
    - {pass: Viewport0/Eye0/WarpBlend}
    - {barrier: Viewport0/Eye0/Additional, from: color_target, to: srv_graphics}
    - {barrier: Viewport0/Eye0/Additional, from: srv_graphics, to: copy_src}
    - {barrier: FrameTarget, from: srv_graphics, to: copy_dst}
    - {pass: Viewport0/Eye0/Place}
    - {barrier: Viewport0/Eye0/Additional, from: copy_src, to: srv_graphics}
    - {barrier: FrameTarget, from: copy_dst, to: srv_graphics}

    - {barrier: Viewport0/Eye1/Target, from: undefined, to: color_target}
    - {barrier: Viewport0/Eye1/Depth, from: undefined, to: depth_write}
    - {pass: Viewport0/Eye1/Scene}
    - {barrier: Viewport0/Eye1/Target, from: color_target, to: srv_graphics}
    - {barrier: Viewport0/Eye1/Target, from: srv_graphics, to: copy_src}
    - {barrier: Viewport0/Eye1/Input, from: undefined, to: copy_dst}
    - {pass: Viewport0/Eye1/Copy}
    - {barrier: Viewport0/Eye1/Target, from: copy_src, to: srv_graphics}
    - {barrier: Viewport0/Eye1/Input, from: copy_dst, to: srv_graphics}
    - {barrier: Viewport0/Eye1/Additional, from: undefined, to: color_target}
    - {pass: Viewport0/Eye1/WarpBlend}
    - {barrier: Viewport0/Eye1/Additional, from: color_target, to: srv_graphics}
    - {barrier: Viewport0/Eye1/Additional, from: srv_graphics, to: copy_src}
    - {barrier: FrameTarget, from: srv_graphics, to: copy_dst}
    - {pass: Viewport0/Eye1/Place}
    - {barrier: Viewport0/Eye1/Additional, from: copy_src, to: srv_graphics}
    - {barrier: FrameTarget, from: copy_dst, to: srv_graphics}

    - {barrier: Viewport1/Eye0/Target, from: undefined, to: color_target}
    - {barrier: Viewport1/Eye0/Depth, from: undefined, to: depth_write}
    - {pass: Viewport1/Eye0/Scene}
    - {barrier: Viewport1/Eye0/Target, from: color_target, to: srv_graphics}
    - {barrier: Viewport1/Eye0/Target, from: srv_graphics, to: copy_src}
    - {barrier: Viewport1/Eye0/Input, from: undefined, to: copy_dst}
    - {pass: Viewport1/Eye0/Copy}
    - {barrier: Viewport1/Eye0/Target, from: copy_src, to: srv_graphics}
    - {barrier: Viewport1/Eye0/Input, from: copy_dst, to: srv_graphics}
    - {barrier: Viewport1/Eye0/Additional, from: undefined, to: color_target}
    - {pass: Viewport1/Eye0/WarpBlend}
    - {barrier: Viewport1/Eye0/Additional, from: color_target, to: srv_graphics}
    - {barrier: Viewport1/Eye0/Additional, from: srv_graphics, to: copy_src}
    - {barrier: FrameTarget, from: srv_graphics, to: copy_dst}
    - {pass: Viewport1/Eye0/Place}
    - {barrier: Viewport1/Eye0/Additional, from: copy_src, to: srv_graphics}
    - {barrier: FrameTarget, from: copy_dst, to: srv_graphics}

    - {barrier: Viewport1/Eye1/Target, from: undefined, to: color_target}
    - {barrier: Viewport1/Eye1/Depth, from: undefined, to: depth_write}
    - {pass: Viewport1/Eye1/Scene}
    - {barrier: Viewport1/Eye1/Target, from: color_target, to: srv_graphics}
    - {barrier: Viewport1/Eye1/Target, from: srv_graphics, to: copy_src}
    - {barrier: Viewport1/Eye1/Input, from: undefined, to: copy_dst}
    - {pass: Viewport1/Eye1/Copy}
    - {barrier: Viewport1/Eye1/Target, from: copy_src, to: srv_graphics}
    - {barrier: Viewport1/Eye1/Input, from: copy_dst, to: srv_graphics}
    - {barrier: Viewport1/Eye1/Additional, from: undefined, to: color_target}
    - {pass: Viewport1/Eye1/WarpBlend}
    - {barrier: Viewport1/Eye1/Additional, from: color_target, to: srv_graphics}
    - {barrier: Viewport1/Eye1/Additional, from: srv_graphics, to: copy_src}
    - {barrier: FrameTarget, from: srv_graphics, to: copy_dst}
    - {pass: Viewport1/Eye1/Place}
    - {barrier: Viewport1/Eye1/Additional, from: copy_src, to: srv_graphics}
    - {barrier: FrameTarget, from: copy_dst, to: srv_graphics}

    - {barrier: FrameTarget, from: srv_graphics, to: copy_src}
    - {barrier: BackBuffer, from: undefined, to: copy_dst}
    - {pass: CopyToBackBuffer0}
    - {barrier: FrameTarget, from: copy_src, to: srv_graphics}
    - {barrier: BackBuffer, from: copy_dst, to: srv_graphics}
    - {barrier: FrameTarget, from: srv_graphics, to: copy_src}
    - {barrier: BackBuffer, from: srv_graphics, to: copy_dst}
    - {pass: CopyToBackBuffer1}
    - {barrier: FrameTarget, from: copy_src, to: srv_graphics}
    - {barrier: BackBuffer, from: copy_dst, to: srv_graphics}
    - {barrier: BackBuffer, from: srv_graphics, to: present}
