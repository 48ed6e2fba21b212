"""Measure what levelling saves over uniform piling: python benchmarks/levelling.py [--scale S] [--seeds N]"""

import argparse
import tempfile
from pathlib import Path

from make_site import make_site  # type: ignore[import-not-found]

import geoplugin


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--scale", type=float, default=0.1)
    parser.add_argument("--seeds", type=int, default=5)
    args = parser.parse_args()
    print("| Seed | Checks that hold | Uniform, m³ | Levelled, m³ | Saving |\n|---|---|---|---|---|")
    for seed in range(1, args.seeds + 1):
        with tempfile.TemporaryDirectory() as folder:
            make_site(Path(folder), scale=args.scale, seed=seed)
            design = geoplugin.design(geoplugin.load_project(folder))
        uniform, levelled = design.comparison[-2:]
        saving = f"{1 - levelled.pile_volume / uniform.pile_volume:.0%}" if uniform.passed else "uniform fails"
        holding = f"{sum(check.passed for check in design.checks)} of {len(design.checks)}"
        volumes = f"{uniform.pile_volume:,.0f} | {levelled.pile_volume:,.0f}"
        print(f"| {seed} | {holding} | {volumes} | {saving} |", flush=True)


if __name__ == "__main__":
    main()
