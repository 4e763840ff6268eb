#!/usr/bin/env python3
"""Draws docs/workloads.svg from the first table of times in docs/performance.md."""

import math
from pathlib import Path

DOCS: Path = Path(__file__).resolve().parent.parent / "docs"
SECONDS: dict[str, float] = {"s": 1.0, "ms": 1e-3, "µs": 1e-6, "ns": 1e-9}
OURS: set[str] = {"evaluator", "closures", "JIT"}
LEFT, WIDTH, TOP, ROW = 150, 520, 44, 28
LOWEST, HIGHEST = 0.5, 3000.0


def read_times() -> dict[str, list[float | None]]:
    """Each entrant's times in seconds, with None where it cannot run a workload."""
    lines = (DOCS / "performance.md").read_text(encoding="utf-8").splitlines()
    start = next(index for index, line in enumerate(lines) if line.startswith("| Rust  "))
    times: dict[str, list[float | None]] = {}
    for line in lines[start : lines.index("", start)]:
        name, *cells = (cell.split() for cell in line.strip("|").split("|"))
        times[" ".join(name)] = [float(it[0]) * SECONDS[it[1]] if len(it) == 2 else None for it in cells]
    return times


def position(ratio: float) -> float:
    return LEFT + WIDTH * math.log(ratio / LOWEST) / math.log(HIGHEST / LOWEST)


def mean(ratios: list[float]) -> float:
    return math.prod(ratios) ** (1 / len(ratios))


def draw(times: dict[str, list[float | None]]) -> str:
    ratios = {
        name: [own / rust for own, rust in zip(row, times["Rust"]) if own and rust]
        for name, row in times.items()
        if name != "Rust"
    }
    bottom = TOP + ROW * len(ratios)
    size = f'width="{LEFT + WIDTH + 60}" height="{bottom + 30}"'
    parts = [
        f'<svg xmlns="http://www.w3.org/2000/svg" {size} font-family="sans-serif" font-size="13">',
        f'<rect {size} fill="white"/>',
        f'<text x="{LEFT}" y="24">Time as a multiple of Rust\'s: each workload, and their geometric mean</text>',
    ]
    for tick in (1, 10, 100, 1000):
        x = position(tick)
        parts.append(f'<path d="M{x:.1f} {TOP}V{bottom}" stroke="#ddd"/>')
        parts.append(f'<text x="{x:.1f}" y="{bottom + 18}" text-anchor="middle">{tick}×</text>')
    for row, name in enumerate(sorted(ratios, key=lambda name: mean(ratios[name]))):
        y, colour = TOP + ROW * row + ROW // 2, "#0b62c4" if name in OURS else "#666"
        parts.append(f'<g fill="{colour}"><text x="{LEFT - 10}" y="{y + 4}" text-anchor="end">{name}</text>')
        parts.extend(f'<circle cx="{position(it):.1f}" cy="{y}" r="4" opacity="0.45"/>' for it in ratios[name])
        middle = mean(ratios[name])
        parts.append(f'<rect x="{position(middle) - 1.5:.1f}" y="{y - 9}" width="3" height="18"/>')
        parts.append(f'<text x="{LEFT + WIDTH + 50}" y="{y + 4}" text-anchor="end">{middle:.3g}×</text></g>')
    return "\n".join([*parts, "</svg>", ""])


if __name__ == "__main__":
    (DOCS / "workloads.svg").write_text(draw(read_times()), encoding="utf-8")
