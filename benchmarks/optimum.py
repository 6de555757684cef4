"""The best section from a 337 x 1.5 mm coil, at the three lengths of section B of Ye et al. (2018).

    python benchmarks/optimum.py

The steel is the mean of B's coupons. The shell model is the paper's variant Pu4, whose signs it does not give.
The radius, n and eu are ours.
"""

import tempfile

import coldform

SECTION = {"t": 1.5, "radius": 2.0}
SIGNS = ["inward", "outward"]
FLATS = {"model": "two_stage", "E": 199840, "fy": 440.75, "fu": 600.9, "eu": 0.15, "n": 7.6}


def main() -> None:
    problem = {"section": SECTION, "member": {"length": 1500, "ends": "pinned"}, "material": FLATS}
    best = coldform.optimise(problem | {"optimise": {"coil_width": 337}}).iloc[0]
    print(best.to_string())
    study = {
        "section": SECTION | {name: round(best[f"section.{name}"], 2) for name in ("web", "flange", "lip")},
        "member": {"ends": "pinned", "hinge_offset": 44},
        "material": FLATS | {"corner": {"E": 211164, "fy": 529.6, "fu": 613.3}},
        "imperfection": {
            "local": {"shape": "strip", "amplitude": "0.34t"},
            "distortional": {"shape": "strip", "amplitude": "0.94t"},
            "bow": {"amplitude": "L/1500"},
        },
        "design": {"methods": ["ec3", "dsm"]},
        "sweep": {"member.length": [1000, 1500, 2000]}
        | {f"imperfection.{kind}.sign": SIGNS for kind in ("distortional", "bow")},
    }
    with tempfile.TemporaryDirectory() as folder:
        table = coldform.run(study, folder)
    print(table.filter(regex="sign$|^(length|status|Pn.*|Pu)$").round().to_string())


if __name__ == "__main__":
    main()
