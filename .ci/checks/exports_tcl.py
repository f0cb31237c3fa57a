"""Runs the Tcl exports in FOLDER with tclsh, and compares what they say with result.json."""

import json
import subprocess
import sys
from dataclasses import dataclass
from pathlib import Path
from typing import Any

STAND_INS = Path(__file__).with_name("exports_stand_ins.tcl")
ORIENTATIONS = {
    "N": "R0",
    "W": "R90",
    "S": "R180",
    "E": "R270",
    "FN": "MY",
    "FW": "MXR90",
    "FS": "MX",
    "FE": "MYR90",
}
TOLERANCE = 1.1e-3

Result = dict[str, Any]


@dataclass
class Command:
    verb: str
    name: str
    options: dict[str, list[str]]


def require(holds: bool, fault: str) -> None:
    if not holds:
        raise SystemExit(fault)


def tclsh(dialect: str, script: Path) -> subprocess.CompletedProcess[str]:
    command = ["tclsh", str(STAND_INS), dialect, str(script)]
    return subprocess.run(command, capture_output=True, text=True, check=False)


def run(dialect: str, script: Path) -> list[Command]:
    done = tclsh(dialect, script)
    require(done.returncode == 0, f"{script.name}: {done.stderr}")
    commands = []
    for line in done.stdout.splitlines():
        verb, *words = ([bytes.fromhex(i).decode() for i in w.split(",")] for w in line.split(" "))
        name = words.pop(0)[0] if len(words) % 2 else ""
        options: dict[str, list[str]] = {}
        for [option], value in zip(words[::2], words[1::2], strict=True):
            options.setdefault(option, []).extend(value)
        commands.append(Command(verb[0], name, options))
    return commands


def named(commands: list[Command], verb: str) -> dict[str, Command]:
    return {command.name: command for command in commands if command.verb == verb}


def is_near(words: list[str], numbers: list[float]) -> bool:
    return all(abs(float(a) - b) <= TOLERANCE for a, b in zip(words, numbers, strict=True))


def check_macros(commands: list[Command], result: Result) -> None:
    for command, block in zip(commands, result["blocks"], strict=True):
        options = command.options
        require(
            options["-macro_name"] == [block["name"]]
            and is_near(options["-location"], [block["x"], block["y"]])
            and options["-orientation"] == [ORIENTATIONS[block["orientation"]]],
            f"{command} does not place {block}",
        )


def check_domains(
    commands: list[Command], result: Result, voltages: dict[str, float]
) -> dict[str, str]:
    """Each block is in one domain, at its voltage, and switched and isolated if it sleeps.

    Returns each block's domain.
    """
    domains = named(commands, "create_power_domain")
    owners: dict[str, str] = {}
    for domain in domains.values():
        for element in domain.options["-elements"]:
            require(owners.setdefault(element, domain.name) == domain.name, f"{element} twice")
    require(set(owners) <= {".", *(block["name"] for block in result["blocks"])}, f"{owners}")
    for command in commands:
        require(set(command.options.get("-domain", [])) <= set(domains), f"no domain: {command}")

    def has(verb: str, domain: str) -> bool:
        return any(c.options["-domain"] == [domain] for c in named(commands, verb).values())

    for block in result["blocks"]:
        owner = owners.get(block["name"], owners["."])
        require(voltages[owner] == block["voltage"], f"{block} is in {owner}")
        island = result["islands"][block["island"]] if block["island"] is not None else {}
        sleeps = island.get("sleep_group") is not None
        for verb in ("create_power_switch", "set_isolation"):
            require(has(verb, owner) == sleeps, f"{verb} is wrong for {owner}")
    return {b["name"]: owners.get(b["name"], owners["."]) for b in result["blocks"]}


def domain_at(cell: dict[str, Any], result: Result, owners: dict[str, str]) -> str:
    x, y = cell["x"] + cell["width"] / 2, cell["y"] + cell["height"] / 2
    for block in result["blocks"]:
        if block["island"] is not None:
            i = result["islands"][block["island"]]
            if i["x"] < x < i["x"] + i["width"] and i["y"] < y < i["y"] + i["height"]:
                return owners[block["name"]]
    return "PD_TOP"


def check_shifters(
    commands: list[Command], result: Result, owners: dict[str, str], voltages: dict[str, float]
) -> None:
    """One rule covers each placed shifter, and says where it lies."""
    rules = [rule.options for rule in named(commands, "set_level_shifter").values()]
    if not result["level_shifters"]:
        for owner in owners.values():
            has_rule = any(rule["-domain"] == [owner] for rule in rules)
            require(has_rule or voltages[owner] == voltages["PD_TOP"], f"{owner} has no rule")
    for cell in result["level_shifters"]:
        source, sink = owners[cell["from"]], owners[cell["to"]]
        covering = [
            rule
            for rule in rules
            if rule.get("-source", rule["-domain"]) == [source]
            and rule.get("-sink", rule["-domain"]) == [sink]
            and cell["from"] in rule.get("-elements", [cell["from"]])
        ]
        require(len(covering) == 1, f"{len(covering)} rules cover {cell}")
        [rule], found = covering, domain_at(cell, result, owners)
        places = {
            "self": rule["-domain"][0],
            "parent": "PD_TOP",
            "fanout": sink,
            "automatic": found,
        }
        require(places[rule["-location"][0]] == found, f"{cell} lies in {found}, against {rule}")


def check_standard(commands: list[Command], result: Result) -> None:
    nets, states = named(commands, "create_supply_net"), named(commands, "add_power_state")
    sets = named(commands, "create_supply_set")
    for command in sets.values():
        require(set(command.options["-function"][1::2]) <= set(nets), f"no net: {command}")
    voltages = {}
    for domain in named(commands, "create_power_domain").values():
        _, supply = domain.options["-supply"]
        require(supply in sets, f"no supply set: {domain}")
        expression = states[supply].options["-state"][2]
        voltages[domain.name] = float(expression.split("FULL_ON,")[1].split("}")[0])
    check_shifters(commands, result, check_domains(commands, result, voltages), voltages)


def check_openroad(commands: list[Command], result: Result) -> None:
    settings = [command.options for command in commands if command.verb == "set_domain_voltage"]
    voltages = {s["-domain"][0]: float(s["-voltage"][0]) for s in settings}
    owners = check_domains(commands, result, voltages)
    rules = [rule.options for rule in named(commands, "set_level_shifter").values()]
    ruled = [rule["-domain"][0] for rule in rules]
    require(len(ruled) == len(set(ruled)), f"OpenROAD heeds one rule for a domain: {ruled}")
    for rule in rules:
        is_usable = rule["-location"] in (["self"], ["fanout"])
        require(is_usable and rule["-applies_to"] == ["outputs"], f"OpenROAD cannot use {rule}")
    for cell in result["level_shifters"]:
        ends = [owners[cell["from"]], owners[cell["to"]]]
        require("PD_TOP" in ends or ends[0] in ruled, f"no rule covers {cell}")
    areas = named(commands, "set_domain_area").values()
    for area, i in zip(areas, result["islands"], strict=True):
        corners = [i["x"], i["y"], i["x"] + i["width"], i["y"] + i["height"]]
        require(is_near(area.options["-area"], corners), f"{area} is not {i}")


def main(folder: Path) -> None:
    result = json.loads((folder / "result.json").read_text(encoding="utf-8"))
    check_macros(run("tcl", folder / "floorplan.tcl"), result)
    check_standard(run("upf", folder / "floorplan.upf"), result)
    check_openroad(run("upf-openroad", folder / "floorplan.openroad.upf"), result)
    is_refused = tclsh("upf-openroad", folder / "floorplan.upf").returncode != 0
    require(is_refused, "the stand-ins for OpenROAD accept standard UPF, so they check nothing")
    print("tclsh agrees on the macros and on both UPF dialects")


if __name__ == "__main__":
    main(Path(sys.argv[1]))
