"""The best section from a 337 x 1.5 mm coil, at the three lengths of section B of Ye et al. (2018).

    python benchmarks/optimum.py

The steel is the mean of B's coupons. The shell model is the paper's variant Pu4. The radius, n and eu are ours.
"""

import tempfile

import coldform

SECTION = {"t": 1.5, "radius": 2.0}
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
            "distortional": {"shape": "strip", "amplitude": "0.94t", "sign": "worst"},
            "bow": {"amplitude": "L/1500", "sign": "worst"},
        },
        "design": {"methods": ["ec3", "dsm"]},
        "sweep": {"member.length": [1000, 1500, 2000]},
    }
    with tempfile.TemporaryDirectory() as folder:
        print(coldform.run(study, folder)[["length", "status", "Pn.ec3", "Pn.dsm", "Pu"]].round().to_string())


if __name__ == "__main__":
    main()
