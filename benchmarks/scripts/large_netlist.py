"""Writes a seeded netlist of IHP SG13G2 cells, and its SDC, to measure how reading scales.

    python3 benchmarks/scripts/large_netlist.py 1000000 out/large --style hierarchical

The cells lie in a row. An input comes from a cell at a distance that follows a power law, so a run
of n cells has about n ** RENT_EXPONENT nets that leave it. Each cell has a level and gates read only
lower levels, which rules out combinational loops and bounds the depth of logic. Both styles describe
the same circuit for a seed: the hierarchy only cuts the row into modules.
"""

import argparse
import random
from collections import Counter
from collections.abc import Iterator
from dataclasses import dataclass
from pathlib import Path

RENT_EXPONENT = 0.6
FLIP_FLOP_SHARE = 0.15
LOGIC_LEVELS = 16
NEARBY_CELLS = 100
PORT_BITS = 64
MODULE_CELLS = 2000
MODULE_CHILDREN = 8
CLOCK_PERIOD_NS = 10.0


@dataclass(frozen=True)
class Master:
    name: str
    inputs: tuple[str, ...]
    output: str


FLIP_FLOP = Master("sg13g2_dfrbpq_1", ("D",), "Q")
# Each with its weight in the mix.
GATES = {
    Master("sg13g2_inv_1", ("A",), "Y"): 10,
    Master("sg13g2_buf_1", ("A",), "X"): 8,
    Master("sg13g2_nand2_1", ("A", "B"), "Y"): 22,
    Master("sg13g2_nor2_1", ("A", "B"), "Y"): 16,
    Master("sg13g2_xor2_1", ("A", "B"), "X"): 8,
    Master("sg13g2_a21oi_1", ("A1", "A2", "B1"), "Y"): 12,
    Master("sg13g2_o21ai_1", ("A1", "A2", "B1"), "Y"): 12,
    Master("sg13g2_mux2_1", ("A0", "A1", "S"), "X"): 7,
    Master("sg13g2_a22oi_1", ("A1", "A2", "B1", "B2"), "Y"): 5,
}


@dataclass
class Circuit:
    masters: list[Master]
    # The nets at each cell's inputs. Cell i drives net i, and input bit b is net -1 - b.
    inputs: list[tuple[int, ...]]
    outputs: list[int]


def generate(cells: int, seed: int) -> Circuit:
    rng = random.Random(seed)
    # Flip-flops are level 0.
    levels = [
        0 if rng.random() < FLIP_FLOP_SHARE else rng.randint(1, LOGIC_LEVELS) for _ in range(cells)
    ]
    levels[0] = 0
    gates = rng.choices(list(GATES), list(GATES.values()), k=cells)
    masters = [gate if level else FLIP_FLOP for gate, level in zip(gates, levels, strict=True)]

    def driver(cell: int) -> int:
        below = levels[cell] or LOGIC_LEVELS + 1
        while True:
            distance = int(rng.paretovariate(1 - RENT_EXPONENT))
            other = cell + rng.choice((-distance, distance))
            if 0 <= other < cells and levels[other] < below:
                return other

    inputs = [tuple(driver(cell) for _ in master.inputs) for cell, master in enumerate(masters)]
    connect_unread(inputs, levels)
    flip_flops = [cell for cell, level in enumerate(levels) if level == 0]
    bits = min(PORT_BITS, len(flip_flops))
    for bit, cell in enumerate(rng.sample(flip_flops, bits)):
        inputs[cell] = (-1 - bit,)
    return Circuit(masters, inputs, rng.sample(flip_flops, bits))


def connect_unread(inputs: list[tuple[int, ...]], levels: list[int]) -> None:
    """Gives each output that nothing reads a nearby pin, whose net has other readers."""
    readers = Counter(net for nets in inputs for net in nets)
    for cell, level in enumerate(levels):
        for other in range(cell + 1, min(cell + NEARBY_CELLS, len(levels))):
            if readers[cell]:
                break
            nets = inputs[other]
            if levels[other] == 0 or levels[other] > level:
                pin = max(range(len(nets)), key=[readers[net] for net in nets].__getitem__)
                if readers[nets[pin]] > 1:
                    readers[nets[pin]] -= 1
                    readers[cell] = 1
                    inputs[other] = (*nets[:pin], cell, *nets[pin + 1 :])


def net_name(net: int) -> str:
    return f"n{net}" if net >= 0 else f"i{-1 - net}"


def instance(circuit: Circuit, cell: int) -> str:
    master = circuit.masters[cell]
    nets = zip((*master.inputs, master.output), (*circuit.inputs[cell], cell), strict=True)
    pins = [f".{pin}({net_name(net)})" for pin, net in nets]
    if master is FLIP_FLOP:
        pins += [".CLK(clk)", ".RESET_B(reset_n)"]
    return f"  {master.name} g{cell} ({', '.join(pins)});\n"


class Writer:
    def __init__(self, circuit: Circuit, module_cells: int) -> None:
        self.circuit = circuit
        self.module_cells = module_cells
        count = len(circuit.masters)
        # The first and the last cell that read each net. An output is read beyond the row.
        self.first_reader = list(range(count))
        self.last_reader = list(range(count))
        for cell, nets in enumerate(circuit.inputs):
            for net in nets:
                if net >= 0:
                    self.first_reader[net] = min(self.first_reader[net], cell)
                    self.last_reader[net] = max(self.last_reader[net], cell)
        for net in circuit.outputs:
            self.last_reader[net] = count

    def children(self, cells: range) -> list[range]:
        if len(cells) <= self.module_cells:
            return []
        size = max(self.module_cells, -(-len(cells) // MODULE_CHILDREN))
        return [cells[start : start + size] for start in range(0, len(cells), size)]

    def ports(self, cells: range) -> tuple[list[int], list[int]]:
        read = {net for cell in cells for net in self.circuit.inputs[cell] if net not in cells}
        driven = [
            net
            for net in cells
            if self.first_reader[net] not in cells or self.last_reader[net] not in cells
        ]
        return sorted(read), driven

    def body(self, cells: range, outputs: set[int]) -> Iterator[str]:
        children = [(child, *self.ports(child)) for child in self.children(cells)]
        wires = [net for _, _, driven in children for net in driven] if children else cells
        yield from (f"  wire n{net};\n" for net in wires if net not in outputs)
        if not children:
            yield from (instance(self.circuit, cell) for cell in cells)
        for index, (child, read, driven) in enumerate(children):
            names = ["clk", "reset_n", *map(net_name, read + driven)]
            pins = ",\n".join(f"    .{name}({name})" for name in names)
            yield f"  {module_name(child)} u{index} (\n{pins}\n  );\n"

    def modules_below(self, cells: range) -> Iterator[str]:
        for child in self.children(cells):
            yield from self.modules_below(child)
            read, driven = self.ports(child)
            yield f"module {module_name(child)} (\n  input clk,\n  input reset_n"
            yield from (f",\n  input {net_name(net)}" for net in read)
            yield from (f",\n  output {net_name(net)}" for net in driven)
            yield "\n);\n"
            yield from self.body(child, set(driven))
            yield "endmodule\n\n"

    def verilog(self) -> Iterator[str]:
        cells, outputs = range(len(self.circuit.masters)), self.circuit.outputs
        yield from self.modules_below(cells)
        bus = f"[{len(outputs) - 1}:0]"
        yield f"module large_top (input clk, input reset_n, input {bus} d, output {bus} q);\n"
        yield from (f"  wire i{bit};\n" for bit in range(len(outputs)))
        yield from self.body(cells, set())
        yield from (f"  assign i{bit} = d[{bit}];\n" for bit in range(len(outputs)))
        yield from (f"  assign q[{bit}] = n{net};\n" for bit, net in enumerate(outputs))
        yield "endmodule\n"


def module_name(cells: range) -> str:
    return f"cells_{cells.start}_to_{cells.stop - 1}"


def main() -> None:
    parser = argparse.ArgumentParser(description="Writes STEM.v and STEM.sdc.")
    parser.add_argument("cells", type=int)
    parser.add_argument("stem", type=Path)
    parser.add_argument("--style", choices=["flat", "hierarchical"], default="flat")
    parser.add_argument("--seed", type=int, default=1)
    args = parser.parse_args()
    if args.cells < 2:
        parser.error("a netlist needs at least two cells")

    circuit = generate(args.cells, args.seed)
    writer = Writer(circuit, args.cells if args.style == "flat" else MODULE_CELLS)
    args.stem.parent.mkdir(parents=True, exist_ok=True)
    with Path(f"{args.stem}.v").open("w") as file:
        file.writelines(writer.verilog())
    Path(f"{args.stem}.sdc").write_text(
        f"create_clock -name clk -period {CLOCK_PERIOD_NS} [get_ports clk]\n"
        "set_input_delay 1 -clock clk [get_ports d*]\n"
        "set_output_delay 1 -clock clk [all_outputs]\n"
    )


if __name__ == "__main__":
    main()
