"""Times, metrics and reports of plans that hold Vulkan's own commands."""

import json

from support import CommandTest

DEVICE = """\
fgsim_device: 1
name: priced
api: vulkan
queues: [{name: graphics, kind: graphics}, {name: compute, kind: compute}]
costs: {barrier_batch: 100us, barrier: 10us, split_barrier: 1us, fence: 5us, overlap_slowdown: 1}
"""

FRAME = """\
resources:
  Uniforms: {bytes: 256, import: uniform, copies: 2}
  Args: {bytes: 1024}
  BackBuffer: {format: bgra8_unorm, size: [1920, 1080], export: present, swapchain: 3}
passes:
  - {name: Update, type: host, cost: 1ms, writes: [Uniforms]}
  - {name: Cull, type: compute, cost: 2ms, writes: [{resource: Args, offset: 256, bytes: 128}]}
  - name: Draw
    cost: 4ms
    reads:
      - {resource: Args, as: indirect, offset: 256, bytes: 128}
      - {resource: Uniforms, as: uniform, stages: vertex_shader}
    writes: [BackBuffer]
"""

PLAN = """\
semaphores:
  Ready: {copies: 2}
  Done: {per_image: BackBuffer}
queues:
  host:
    - {wait: graphics, value: 1, frames_ago: 2}
    - {pass: Update}
    - {signal: 1}
  graphics:
    - {acquire_image: BackBuffer, semaphore: Ready}
    - {wait: host, value: 1}
    - {wait_semaphore: Ready, stage: color_attachment_output}
    - pipeline_barrier: {src_stage: draw_indirect, dst_stage: compute_shader}
    - {pass: Cull}
    - pipeline_barrier:
        - {resource: Args, offset: 256, bytes: 128, src_stage: compute_shader, src_access: shader_write,
           dst_stage: draw_indirect, dst_access: indirect_command_read}
        - {resource: BackBuffer, src_stage: color_attachment_output, dst_stage: color_attachment_output,
           dst_access: color_attachment_write, old_layout: undefined, new_layout: color_attachment_optimal}
    - {pass: Draw}
    - pipeline_barrier: {resource: BackBuffer, src_stage: color_attachment_output, src_access: color_attachment_write,
                         dst_stage: all_commands, old_layout: color_attachment_optimal, new_layout: present_src}
    - {signal_semaphore: Done}
    - {present: BackBuffer, semaphore: Done}
    - {signal: 1}
"""

EVENT_FRAME = """\
resources: {X: {bytes: 64}}
passes:
  - {name: A, type: compute, cost: 1ms, writes: [X]}
  - {name: B, type: compute, cost: 1ms, side_effect: true}
  - {name: C, type: compute, cost: 1ms, reads: [X], side_effect: true}
"""
WAIT_EVENT = ("{wait_event: E, barriers: [{resource: X, src_stage: compute_shader, src_access: shader_write, "
              "dst_stage: compute_shader, dst_access: shader_read}]}")


class ExactReports(CommandTest):
    def run_on(self, command, *options, frame=FRAME, plan=PLAN, code=0):
        files = [self.write("f.yaml", frame), *["--plan"] * (command != "verify"), self.write("p.yaml", plan)]
        return self.fgsim(command, *files, *options, "--device", self.write("d.yaml", DEVICE), code=code).stdout

    def result(self, **inputs):
        return json.loads(self.run_on("verify", "--format", "json", **inputs))["results"][0]

    def test_each_entry_is_a_barrier_and_each_call_a_batch(self):
        summary = self.result()["summary"]
        self.assertEqual([summary[key] for key in ("barriers", "barrier_batches", "waits")], [4, 3, 3])
        self.assertEqual(summary["frame_us"], 7000 + 5 + 3 * 100 + 4 * 10)

    def test_the_host_queue_shows_only_where_it_is_used(self):
        self.assertEqual([queue["name"] for queue in self.result()["queues"]], ["graphics", "compute", "host"])
        plan = f"frames: 1\nqueues: {{host: [], graphics: [{{pass: A}}, {{set_event: E}}, {{pass: B}}, {WAIT_EVENT}, {{pass: C}}]}}"
        self.assertEqual(len(self.result(frame=EVENT_FRAME, plan=plan)["queues"]), 2)

    def test_an_event_is_cheap_only_with_a_pass_before_its_wait(self):
        for middle, cost in ("{set_event: E}, {pass: B}", 1 + 1), ("{pass: B}, {set_event: E}", 1 + 110):
            plan = f"frames: 1\nqueues: {{graphics: [{{pass: A}}, {middle}, {WAIT_EVENT}, {{pass: C}}]}}"
            self.assertEqual(self.result(frame=EVENT_FRAME, plan=plan)["summary"]["frame_us"], 3000 + cost)

    def test_a_wait_for_an_earlier_frame_paces_the_host(self):
        frame = "cpu: {frames_in_flight: 3}\n" + FRAME
        plans = [PLAN.replace("frames_ago: 2", f"frames_ago: {frames}") for frames in (1, 2)]
        steady = [self.result(frame=frame, plan=plan)["steady_state"] for plan in plans]
        self.assertEqual([each["interval_us"] for each in steady], [7340 + 2 * 5, 6340])

    def test_budgets_name_global_barriers_and_semaphores(self):
        text = self.run_on("verify", frame="budgets: {barriers: 1, waits: 1, frame_time: 1ms}\n" + FRAME, code=1)
        for part in ["the plan has 1 global barrier", "'BackBuffer' has 2 barriers", "for semaphore 'Ready'",
                     "pass 'Update' takes 1 ms"]:
            self.assertIn(part, text)

    def test_explain(self):
        text = self.run_on("explain", "Args")
        self.assertIn("'Args' (128 bytes from offset 256): compute_shader (shader_write) to draw_indirect", text)
        self.assertNotIn("BackBuffer", text)
        text = self.run_on("explain", "BackBuffer")
        for part in ["swapchain of 3 images", "acquires 'BackBuffer' with semaphore 'Ready'", "presents 'BackBuffer'"]:
            self.assertIn(part, text)

    def test_the_diagram_and_the_trace(self):
        text = self.run_on("graph", "--resources")
        for part in ["bytes 256-383", "acquires BackBuffer", "host 1", "waits for Draw of 2 frames ago"]:
            self.assertIn(part, text)
        self.run_on("report", "-o", "out")
        names = [event["name"] for event in json.loads(self.read("out/trace.json"))["traceEvents"]]
        for name in ["2 barriers", "host 1", "present 'BackBuffer' after semaphore 'Done'"]:
            self.assertIn(name, names)

    def test_a_plan_that_deadlocks_is_still_drawn(self):
        for signal in ["{acquire_image: BackBuffer, semaphore: Ready}", "{signal_semaphore: Done}", "{signal: 1}"]:
            with self.subTest(signal):
                plan = PLAN.replace(f"    - {signal}\n", "")
                self.run_on("report", "-o", "out", frame="cpu: {}\n" + FRAME, plan=plan, code=1)
                self.assertIn("deadlock", self.read("out/index.html"))
                (self.folder / "out/index.html").unlink()

    def test_the_listing_has_byte_ranges_and_the_swapchain(self):
        text = self.fgsim("plan", self.write("f.yaml", FRAME), "--as", "vulkan", "--device", "vulkan").stdout
        self.assertRegex(text, r"offset +?= 256\n +size += 128\n")
        for part in ["Queue host", "vkWaitSemaphores", "vkAcquireNextImageKHR", "vkQueuePresentKHR"]:
            self.assertIn(part, text)
