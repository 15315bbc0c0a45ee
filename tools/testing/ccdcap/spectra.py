# SPDX-License-Identifier: GPL-2.0
"""Raw frames from the spectra of lamps, dyes and silicon.

The curves are sketches of the usual shapes. Behind the infrared-cut filter
and at 3200 K they give R/G 0.50, B/G 0.55, Ye/Cy 1.4 and Mg/G 1.0, which the
datasheets allow; in daylight without it Mg/G is 1.5, as on a real sensor.
Nothing here comes from the tools' own model of colour.
"""
import numpy as np

from synthetic import Array, Dump, read_out, to_linear

NM = np.arange(380.0, 1051, 2)


def above(edge: float, width: float = 12) -> Array:
    rising: Array = 1 / (1 + np.exp((edge - NM) / width))
    return rising


def below(edge: float, width: float = 12) -> Array:
    return 1 - above(edge, width)


def lines(*peaks: tuple[float, float, float]) -> Array:
    """Each peak is a wavelength, a standard deviation and a power."""
    spectrum: Array = np.sum([
        power / width * np.exp(-((NM - centre) / width) ** 2 / 2)
        for centre, width, power in peaks], 0)
    return spectrum


def planck(kelvin: float) -> Array:
    spectrum: Array = NM ** -5 / np.expm1(1.4388e7 / (NM * kelvin))
    return spectrum


LAMPS = {
    "candle": planck(1850), "tungsten": planck(2700), "halogen": planck(3200),
    "sun": planck(5500), "overcast": planck(6800), "shade": planck(10000),
    "twilight": planck(25000),
    "warm LED": lines((450, 10, 0.08), (540, 35, 0.3), (612, 40, 0.62)),
    "cold LED": lines((450, 10, 0.3), (560, 55, 0.7)),
    "fluorescent": lines((436, 3, 0.1), (546, 3, 0.1), (480, 40, 0.2),
                         (582, 38, 0.6)),
    "mercury": lines((405, 3, 0.12), (436, 3, 0.22), (546, 3, 0.3),
                     (578, 3, 0.28), (620, 20, 0.08)),
    "sodium": lines((498, 4, 0.03), (569, 4, 0.12), (595, 16, 0.55),
                    (620, 50, 0.17), (480, 40, 0.04), (819, 4, 0.3))}

SILICON = np.interp(NM, (380, 420, 460, 510, 600, 700, 800, 900, 1050),
                    (0.05, 0.4, 0.75, 1, 0.85, 0.45, 0.2, 0.07, 0))
INFRARED_CUT = below(625, 20)
# Every dye is clear in the infrared.
DYES = {
    "R": 0.02 + 0.8 * above(586, 8),
    "G": 0.02 + 0.85 * above(482) * below(590, 14) + 0.9 * above(770, 25),
    "B": 0.02 + 0.85 * below(515, 18) + 0.9 * above(800, 15)}
COMPLEMENTARY_DYES = {
    "Cy": 0.03 + 0.85 * above(415, 20) * below(575, 16) + 0.9 * above(780, 25),
    "Ye": 0.03 + 0.9 * above(490),
    "Mg": 0.1 + 0.65 * below(485) + 0.7 * above(588, 10),
    "G": 0.03 + 0.75 * above(485) * below(580, 16) + 0.85 * above(780, 25)}


def expose_under(srgb: Array, kind: str, lamp: str, infrared: bool = False,
                 level: float = 0.6, phase: tuple[int, int] = (0, 0)) -> Dump:
    """At level 1, white takes the strongest channel to full scale."""
    # A surface reflects three bands, and as much infrared as the best of them.
    reflected = to_linear(np.dstack([srgb, srgb.max(2)]))
    bands = (above(588, 8) - above(720), above(492, 8) - above(588, 8),
             below(492, 8), above(720))
    light = LAMPS[lamp] * SILICON * (1 if infrared else INFRARED_CUT)

    dyes = DYES if kind == "bayer" else COMPLEMENTARY_DYES
    return read_out(reflected, {name: np.dot(bands, light * dye)
                                for name, dye in dyes.items()},
                    kind, level, phase)
