"""Writes a plan with one command or barrier on each line, and edits it as the help of a finding tells a user to."""

import json
import re

import yaml

COMMAND = "    - "
ENTRY = "          - "
DEPENDENCIES = "        dependencies:"
ADD_TO_MASK = re.compile(r"add `([^`]+)` to `(\w+)` on line (\d+)")
WRITE_MASKS = re.compile(r"write ((?:`\w+: [^`]+`(?: and )?)+) on line (\d+)")
ADD_DEPENDENCY = re.compile(r"add `(\{[^`]+\})` to `dependencies` on line (\d+)")
MOVE = re.compile(r"move the [\w ]+ on line (\d+) to (before|after) line (\d+)")
ADD_COMMAND = re.compile(r"(?:add|, and) (\{.+?\})(?: on \w+)? (before|after) line (\d+)")


def entry_lines(entries):
    return [ENTRY + json.dumps(entry) for entry in entries]


def command_lines(command):
    if isinstance(command.get("pipeline_barrier"), list):
        return [f"{COMMAND}pipeline_barrier:", *entry_lines(command["pipeline_barrier"])]
    if "wait_event" in command:
        return [f"{COMMAND}wait_event: {command['wait_event']}", "      barriers:", *entry_lines(command["barriers"])]
    if "begin_render_pass" in command:
        lines = [f"{COMMAND}begin_render_pass:"]
        for key, entries in command["begin_render_pass"].items():
            lines += [f"        {key}:", *entry_lines(entries)]
        return lines
    return [COMMAND + json.dumps(command)]


def plan_text(header, queues):
    lines = [*(f"{key}: {json.dumps(value)}" for key, value in header.items()), "queues:"]
    for queue, commands in queues.items():
        lines += [f"  {queue}:", *(line for command in commands for line in command_lines(command))]
    return "\n".join(lines) + "\n"


def names_in(mask):
    names = mask if isinstance(mask, list) else mask.split("|")
    return [name for name in names if name != "none"]


def edit_mask(lines, number, key, value, keep):
    indent, text = lines[number - 1].split("- ", 1)
    command = yaml.safe_load(text)
    masks = command.get("pipeline_barrier", command)
    if key.endswith("_layout"):
        masks[key] = value
    else:
        masks[key] = (names_in(masks.get(key, [])) if keep else []) + names_in(yaml.safe_load(value)) or "none"
    lines[number - 1] = f"{indent}- {json.dumps(command)}"


def add_dependency(lines, number, dependency):
    """The line is the start of a render pass."""
    end = next(index for index in range(number, len(lines)) if lines[index].startswith(COMMAND))
    heading = [] if DEPENDENCIES in lines[number:end] else [DEPENDENCIES]
    lines[end:end] = [*heading, ENTRY + dependency]


def follow_help(advice, plan):
    """Returns the edited plan, or None if the advice is not an edit. What follows a semicolon is a remark.
    Of two alternatives, the last is taken."""
    advice = advice.split("; ")[0].split(", or ")[-1]
    lines = plan.splitlines()
    if match := WRITE_MASKS.fullmatch(advice):
        for key, value in re.findall(r"`(\w+): ([^`]+)`", match[1]):
            edit_mask(lines, int(match[2]), key, value, keep=False)
    elif match := MOVE.fullmatch(advice):
        source, target = int(match[1]) - 1, int(match[3]) - (match[2] == "before")
        moved, lines[source] = lines[source], ""
        while "wait_event" in moved and source + 1 < len(lines) and not lines[source + 1].startswith(COMMAND):
            source += 1
            moved, lines[source] = f"{moved}\n{lines[source]}", ""
        lines.insert(target, f"{COMMAND}pipeline_barrier: {moved[len(ENTRY):]}" if moved.startswith(ENTRY) else moved)
    elif match := ADD_DEPENDENCY.fullmatch(advice):
        add_dependency(lines, int(match[2]), match[1])
    elif ADD_TO_MASK.match(advice):
        for value, key, number in ADD_TO_MASK.findall(advice):
            edit_mask(lines, int(number), key, value, keep=True)
    elif ADD_COMMAND.match(advice):
        additions = [(int(number) - (side == "before"), command) for command, side, number in ADD_COMMAND.findall(advice)]
        for index, command in sorted(additions, reverse=True):
            lines.insert(index, COMMAND + command)
    else:
        return None
    return "\n".join(lines) + "\n"
