"""Draws wirelength against time for each circuit, with the peers' points."""

import math
from html import escape

Curve = list[tuple[float, float]]
# A circuit, a tool, its seconds and its wirelength.
Peer = tuple[str, str, float, float]

WIDTH, HEIGHT, LEFT, TOP, GAP = 250, 220, 64, 44, 62
DECADES = range(-2, 3)
OURS, THEIRS, RULE = "#0072b2", "#d55e00", "#dddddd"


def text(x: float, y: float, words: str, anchor: str = "middle", colour: str = "#333333") -> str:
    place = f'x="{x:.1f}" y="{y:.1f}" text-anchor="{anchor}"'
    return f'<text {place} fill="{colour}">{escape(words)}</text>'


def panel(name: str, curve: Curve, peers: list[Peer]) -> list[str]:
    lengths = [length for _, length in curve] + [peer[3] for peer in peers]
    step = next(step for step in (2e4, 5e4, 1e5, 1e6) if max(lengths) - min(lengths) < 5 * step)
    low, high = math.floor(min(lengths) / step), math.ceil(max(lengths) * 1.02 / step)

    def across(seconds: float) -> float:
        return WIDTH * (math.log10(seconds) - DECADES[0]) / (len(DECADES) - 1)

    def up(length: float) -> float:
        return HEIGHT * (high - length / step) / (high - low)

    marks = [text(WIDTH / 2, -14, name), text(WIDTH / 2, HEIGHT + 38, "seconds on one thread")]
    for seconds in (10.0**decade for decade in DECADES):
        marks.append(f'<path d="M{across(seconds):.1f} 0V{HEIGHT}" stroke="{RULE}"/>')
        marks.append(text(across(seconds), HEIGHT + 18, f"{seconds:g}"))
    for length in (tick * step for tick in range(low, high + 1)):
        marks.append(f'<path d="M0 {up(length):.1f}H{WIDTH}" stroke="{RULE}"/>')
        marks.append(text(-6, up(length) + 4, f"{length / 1000:.0f}k", "end"))
    points = [(round(across(seconds), 1), round(up(length), 1)) for seconds, length in curve]
    line = " ".join(f"{x},{y}" for x, y in points)
    marks.append(f'<polyline points="{line}" fill="none" stroke="{OURS}" stroke-width="2"/>')
    marks += [f'<circle cx="{x}" cy="{y}" r="3" fill="{OURS}"/>' for x, y in points]
    marks.append(text(points[-1][0] + 8, points[-1][1] + 4, "voltplan", "start", OURS))
    for _, tool, seconds, length in peers:
        x, y = across(seconds), up(length)
        marks.append(f'<path d="M{x:.1f} {y - 5:.1f}l5 5l-5 5l-5 -5z" fill="{THEIRS}"/>')
        marks.append(text(x - 9, y + 4, tool, "end", THEIRS))
    return marks


def draw(curves: dict[str, Curve], peers: list[Peer]) -> str:
    width, height = LEFT + len(curves) * (WIDTH + GAP) - GAP + 24, TOP + HEIGHT + 52
    marks = [
        (
            f'<svg xmlns="http://www.w3.org/2000/svg" viewBox="0 0 {width} {height}"'
            ' font-family="DejaVu Sans, Helvetica, Arial, sans-serif" font-size="12">'
        ),
        f'<rect width="{width}" height="{height}" fill="white"/>',
        f'<g transform="rotate(-90)">{text(-TOP - HEIGHT / 2, 16, "wirelength")}</g>',
    ]
    for index, (name, curve) in enumerate(curves.items()):
        marks.append(f'<g transform="translate({LEFT + index * (WIDTH + GAP)} {TOP})">')
        marks += [*panel(name, curve, [peer for peer in peers if peer[0] == name]), "</g>"]
    return "\n".join([*marks, "</svg>\n"])
