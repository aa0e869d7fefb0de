"""Writes the three made-up data files: python samples/simulate.py."""

from pathlib import Path

import numpy as np
import pandas as pd

RANDOM = np.random.default_rng(1936)


def calls() -> pd.DataFrame:
    """Eight calls of each of 24 birds. A bird's calls are more alike than its sex's."""
    birds = np.repeat(np.arange(24), 8)
    is_male = birds % 2
    x = RANDOM.normal(size=(24, 4))[birds] + 0.7 * RANDOM.normal(size=(len(birds), 4))
    x += np.outer(is_male, [-2.6, 1.8, 0, 0.6])
    measures = np.rint(x * [90, 35, 60, 20] + [1100, 540, 700, 160]).astype(int)
    frame = pd.DataFrame(measures, columns=["pitch", "duration", "bandwidth", "pause"])
    frame.insert(0, "sex", np.where(is_male, "male", "female"))
    frame.insert(0, "bird", [f"B{bird + 1:02}" for bird in birds])
    return frame


def spectra() -> pd.DataFrame:
    """Three oils, whose narrow peaks differ beneath broad ones that vary at random."""
    oils, wavelengths = np.repeat(np.arange(3), 15), np.arange(1100, 1700, 5)

    def peaks(centres: list[int], width: int) -> np.ndarray:
        return np.exp(-0.5 * ((wavelengths - np.array(centres)[:, None]) / width) ** 2)

    x = RANDOM.normal(0.5, 0.03, (len(oils), 3)) @ peaks([1200, 1450, 1650], 90)
    heights = 0.03 * np.eye(3)[oils] + RANDOM.normal(0.1, 0.011, (len(oils), 3))
    x += heights @ peaks([1210, 1390, 1560], 15) + RANDOM.normal(0, 0.004, x.shape)
    frame = pd.DataFrame(x.round(3), columns=wavelengths)
    frame.insert(0, "oil", np.array(["olive", "rapeseed", "sunflower"])[oils])
    return frame


def survey() -> pd.DataFrame:
    """300 travellers, each standing for some hundreds."""
    modes = RANDOM.choice(3, 300, p=[0.25, 0.3, 0.45])
    return pd.DataFrame(
        {
            "mode": np.array(["bicycle", "bus", "car"])[modes],
            "age": np.rint(RANDOM.normal(np.array([36, 41, 47])[modes], 10)).astype(int).clip(18),
            "distance": RANDOM.normal(np.array([7, 10, 13])[modes], 3).round(1).clip(0.5),
            "income": np.rint(RANDOM.normal(np.array([41, 33, 46])[modes], 9)).astype(int),
            "region": RANDOM.choice(["north", "south", "west"], 300),
            "weight": RANDOM.lognormal(6, 0.5, 300).round(1),
        }
    )


if __name__ == "__main__":
    for make in (calls, spectra, survey):
        make().to_csv(Path(__file__).with_name(f"{make.__name__}.csv"), index=False)
