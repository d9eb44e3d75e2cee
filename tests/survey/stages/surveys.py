"""The header columns of complete surveys of many kinds, drawn at random."""

from typing import NamedTuple

import numpy as np

from seisinterp.survey.columns import Columns


def columns_of(fields, **facts):
    """Columns with no file behind them. A number serves all traces; other fields are zero."""
    count = max(np.size(values) for values in fields.values())

    def load(name):
        return np.broadcast_to(fields.get(name, False if name[:3] == "is_" else 0), count)

    varying = (name for name in fields if name[:3] != "is_" and np.ptp(load(name)))
    return Columns(count, load, tuple(varying), **facts)


class Survey(NamedTuple):
    """`fields` as a file would round them. `along` numbers each trace on its `line`."""

    fields: dict
    line: np.ndarray
    along: np.ndarray
    unused: tuple  # the fields that may hold junk
    facts: dict


def ground(random, count, step, crooked=False, jitter=0.0):
    """Stations as complex numbers, in metres, along a line that runs in any direction."""
    bends = np.sin(np.arange(count) / random.uniform(8, 20)) * random.uniform(0.2, 0.7) * crooked
    path = np.cumsum(
        step * np.exp(1j * (bends + random.choice([0, np.pi / 2, random.uniform(0, 6)])))
    )
    return 5e5 + 6e6j + path + jitter * step * (random.uniform(-1, 1, (count, 2)) @ [1, 1j])


def coordinates(random, scalars=(1, 0, -10, -100), **places):
    scalar = random.choice(scalars)
    fields = {"scalco": scalar}
    for name, place in places.items():
        fields[name + "x"] = place.real * max(-scalar, 1)
        fields[name + "y"] = place.imag * max(-scalar, 1)
    return fields


def marine_line(random):
    shots, channels = random.integers(1, 7), random.integers(24, 90)
    step = random.choice([6.25, 12.5, 25, 26.67])
    shot, channel = np.divmod(np.arange(shots * channels), channels)
    station = channel if random.random() < 0.5 else channels - 1 - channel
    offset = random.uniform(50, 300) + step * station
    offset += random.choice([0, 0.1]) * step * random.uniform(-1, 1, len(shot))
    source = ground(random, shots + 1, 2 * step)
    heading = (source[1] - source[0]) / (2 * step)
    fields = {"fldr": 101 + shot, "tracf": 1 + channel, "offset": offset * random.choice([-1, 1])}
    if random.random() < 0.7:
        fields |= coordinates(random, s=source[shot], g=source[shot] - heading * offset)
        fields["cdp"] = 500 + 4 * shot - station
    return Survey(fields, shot, channel, ("cdpt", "cdpx", "cdpy", "iline"), {"revision": 0})


def land_line(random):
    shots, side = random.integers(1, 6), random.integers(12, 40)
    step, gap = random.choice([10, 25, 33.5]), random.choice([0, 0, 2])
    shot, channel = np.divmod(np.arange(shots * 2 * side), 2 * side)
    stations = ground(random, 200, step, random.random() < 0.5, random.choice([0, 0.1]))
    at = 50 + 3 * shot
    receiver = at + channel - side + np.where(channel < side, 1 - gap, 1 + gap)
    source = (stations[at] + stations[at + 1]) / 2
    sign = np.where((channel < side) & (random.random() < 0.6), -1, 1)
    fields = {"fldr": 1 + shot, "ep": 2 * at, "tracf": 1 + channel, "cdp": at + receiver}
    fields |= {"offset": sign * np.abs(stations[receiver] - source)}
    fields |= {"gelev": 300 + 20 * np.sin(receiver / 9)}
    fields |= coordinates(random, s=source, g=stations[receiver])
    # Where the spread leaves a gap, nothing says on which side of it a lost channel stood.
    line = 2 * shot + (channel >= side) if gap or sign.min() > 0 else shot
    return Survey(fields, line, channel, ("cdpt", "cdpx", "xline"), {"revision": 0})


def midpoint_gathers(random):
    count, fold, step = random.integers(2, 9), random.integers(16, 40), random.choice([12.5, 25])
    midpoint, rank = np.divmod(np.arange(count * fold), fold)
    channel = 2 * rank + midpoint % 2
    fields = {"cdp": 700 + midpoint, "offset": 150 + step * channel}
    if random.random() < 0.7:
        fields |= {"fldr": 20 + (midpoint + channel) // 2, "tracf": 1 + channel}
    if random.random() < 0.5:
        fields["cdpt"] = 1 + rank
    return Survey(fields, midpoint, rank, ("cdpx", "cdpy"), {"sorting": random.choice([0, 2])})


def shots_in_3d(random):
    shots, lines, stations = random.integers(1, 4), random.integers(2, 7), random.integers(20, 45)
    shot, line, station = np.indices((shots, lines, stations)).reshape(3, -1)
    step, turn = (
        random.choice([12.5, 25, 50]),
        np.exp(1j * random.choice([0, random.uniform(0, 6)])),
    )
    if is_towed := random.random() < 0.4:
        source = 3 * step * shot + 0j
        receiver = source - 150 - step * station + 100j * (line - (lines - 1) / 2)
    else:
        along = np.where((line % 2) & (random.random() < 0.4), stations - 1 - station, station)
        source = step * stations * random.uniform(0.2, 0.8) + 50j * shot + 130j
        receiver = step * along + 200j * line
    jitter = random.choice([0, 0.03 if is_towed else 0.1]) * step
    receiver = receiver + jitter * (random.uniform(-1, 1, (len(shot), 2)) @ [1, 1j])
    fields = {"fldr": 7 + shot, "tracf": 1 + stations * line + station}
    fields |= {"offset": np.abs(receiver - source)}
    fields |= coordinates(random, s=5e5 + 6e6j + turn * source, g=5e5 + 6e6j + turn * receiver)
    return Survey(fields, lines * shot + line, station, ("cdpt", "cdpx"), {"revision": 0})


def stack(random):
    count, step = random.integers(40, 300), random.choice([3.125, 6.25, 12.5, 16.76, 25])
    index = np.arange(count)
    fields = {"cdp": 100 + random.choice([1, 1, 2]) * index, "fldr": index // 7}
    places = ground(random, count, step, random.random() < 0.5, random.choice([0, 0.1]))
    unused = ("offset", "cdpt")
    if (where := random.integers(3)) == 0:
        unused += ("cdpx", "cdpy")
    else:
        fields |= coordinates(
            random, **({"cdp": places} if where == 1 else {"s": places, "g": places})
        )
    return Survey(fields, 0 * index, index, unused, {"sorting": 4, "revision": int(where == 1)})


def cube(random):
    lines, bins, step = random.integers(3, 12), random.integers(15, 50), random.choice([12.5, 25])
    line, column = np.divmod(np.arange(lines * bins), bins)
    turn = np.exp(1j * random.choice([0, random.uniform(0, 6)]))
    places = 5e5 + 6e6j + turn * (step * column + 25j * line)
    words = (
        ("iline", "xline"),
        ("xline", "iline"),
        ("fldr", "cdp"),
        ("221", "225"),
        ("tracr", "cdp"),
    )
    slow, fast = words[random.integers(len(words))]
    fields = {slow: 100 + line, fast: 300 + random.choice([1, 2]) * column}
    if random.random() < 0.7:
        fields |= coordinates(random, **{"cdp" if "line" in slow else "s": places})
    if fast != "cdp" and random.random() < 0.5:
        fields["cdp"] = 1 + np.arange(len(line))
    return Survey(fields, line, column, ("cdpt",), {"sorting": random.choice([0, 4])})


def well(random):
    levels, components = random.integers(20, 80), random.choice([1, 3])
    level, component = np.divmod(np.arange(levels * components), components)
    fields = {"gelev": -100 * (500 + random.choice([7.62, 15, 20]) * level), "scalel": -100}
    fields |= {"offset": random.choice([0, 60]), "trid": 1}
    if components > 1 and random.random() < 0.6:
        fields["trid"] = 12 + component
    if random.random() < 0.5:
        fields |= {"fldr": 1 + level, "tracf": 1 + component}
    else:
        fields |= {"fldr": 1, "tracf": 1 + np.arange(len(level))}
    return Survey(fields, component, level, ("cdpx", "iline"), {"revision": 0})


def near_surface(random):
    shots, channels = random.integers(1, 5), random.choice([24, 48, 72])
    step = random.choice([0.25, 0.5, 1, 1.5, 2, 2.5, 3])
    shot, channel = np.divmod(np.arange(shots * channels), channels)
    source, receiver = step * (6 * shot - 2.5), step * channel
    fields = {"fldr": 1001 + shot, "tracf": 1 + channel, "offset": receiver - source}
    if random.random() < 0.6:
        fields |= coordinates(random, (-100, -1000), s=100 + source + 0j, g=100 + receiver + 0j)
    return Survey(fields, shot, channel, ("cdpt", "cdpy", "xline"), {"revision": 0})


def fixed_spread(random):
    """Shots into one line of stations, each with its own statics and perhaps three components."""
    shots, stations, count = random.integers(5, 8), random.integers(24, 36), random.choice([1, 3])
    shot, station, component = np.indices((shots, stations, count)).reshape(3, -1)
    places = ground(random, stations, 25, jitter=random.choice([0, 0.05]))
    heading = (places[-1] - places[0]) / (stations - 1)
    source = places[0] + heading * (2.5 + 2 * shot)
    fields = {"fldr": 31 + shot, "tracf": 1 + count * station + component}
    fields |= {"offset": ((places[station] - source) / heading).real * 25}
    fields |= {"trid": 12 + component if count > 1 else 1}
    fields |= {"gstat": random.integers(-20, 20, stations)[station]}
    fields |= {random.choice(["ep", "tracr", "sp", "221"]): 1001 + 2 * shot}  # the shotpoint
    fields |= coordinates(random, s=source, g=places[station])
    return Survey(fields, count * shot + component, station, ("cdpx",), {"revision": 0})


def two_lines(random):
    """Marine lines one after the other, which may use the same record numbers."""
    shots, channels = random.integers(5, 8), random.integers(24, 32)
    line, shot, channel = np.indices((2, shots, channels)).reshape(3, -1)
    aside = random.choice([0, 25]) * (shot % 2)  # two guns fire in turn
    source = 5e5 + 6e6j + 50 * shot + 1j * (aside + random.choice([400, 5000]) * line)
    fields = {"fldr": 101 + shot + random.choice([0, shots]) * line, "tracf": 1 + channel}
    fields |= {"offset": 100 + 25 * channel}
    fields |= coordinates(random, s=source, g=source - 1j * aside - fields["offset"])
    return Survey(fields, shots * line + shot, channel, ("cdpt",), {"revision": 0})


KINDS = [marine_line, land_line, midpoint_gathers, shots_in_3d, stack, cube, well, near_surface]
KINDS += [fixed_spread, two_lines]
