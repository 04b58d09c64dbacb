"""What a tracking antenna receives, in each cell of the sky's grid, from sources well below its lowest pointing.

Each source is shared between the four nodes round it, on a lattice of azimuth and depth. The grid's sectors are all
alike, so one small matrix of gains, from the nodes of one sector, serves every sector and every station.
"""

import math
from functools import lru_cache
from typing import NamedTuple

import numpy as np

from checker.arrays import Floats, Indices
from checker.radio.antennas import Antenna, gains_toward, unit_vectors
from checker.radio.jit import kernel, vector_kernel
from checker.radio.space.sky import CELLS_IN_SECTOR, SECTORS, centres, grid_boxes

_ACROSS = 9  # nodes across a sector, both edges included
_CORNERS = (0, 1, _ACROSS, _ACROSS + 1)  # from the first of the four nodes round a source
_DEEPER = 1.1  # each layer of nodes lies so much deeper than the last
_NODE_TURN = 0.25  # in nodes: they stand between the centres of cells and their edges


class LowSources(NamedTuple):
    """Arrays but `gains` have one element a source."""

    gains: Floats  # less the back lobe: a row for each node, and a column for each cell of the sectors within reach
    back_lobe: float
    sector: Indices
    node: Indices  # the first of the four
    across: Floats  # how far it is toward the next node in azimuth
    down: Floats  # and toward the next layer


def low_sources(antenna: Antenna, lowest_deg: float, azimuth_deg: Floats, depth_deg: Floats) -> LowSources:
    """`depth_deg` is how far each source is below the lowest pointing: at least 1°."""
    turn = (azimuth_deg * (SECTORS * (_ACROSS - 1) / 360) - _NODE_TURN) % (SECTORS * (_ACROSS - 1))
    sector, column = np.divmod(turn.astype(np.intp) % (SECTORS * (_ACROSS - 1)), _ACROSS - 1)
    layer, down = np.divmod(np.log(depth_deg) / math.log(_DEEPER), 1)
    node = layer.astype(np.intp) * _ACROSS + column
    return LowSources(_gains(antenna, lowest_deg), antenna.lobes.back_lobe, sector, node, turn % 1, down)


@lru_cache(maxsize=16)
def _gains(antenna: Antenna, lowest_deg: float) -> Floats:
    lobes, sector_rad = antenna.lobes, 2 * math.pi / SECTORS
    near = math.ceil(lobes.reach_rad / math.cos(math.radians(lowest_deg)) / sector_rad - 0.1)
    near = SECTORS // 2 if lowest_deg > 30 or near > 7 else near
    sectors = np.arange(-near, near + 1)[:SECTORS] % SECTORS
    axes = centres(grid_boxes(lowest_deg)).reshape(SECTORS, -1, 3)[sectors].reshape(-1, 3)
    depth_deg = _DEEPER ** np.arange(math.ceil(math.log(180, _DEEPER)) + 2)
    azimuth_deg = (np.arange(_ACROSS) + _NODE_TURN) * 360 / SECTORS / (_ACROSS - 1)
    nodes = unit_vectors(azimuth_deg, np.maximum(lowest_deg - depth_deg, -90)[:, None]).reshape(-1, 3)
    return np.array([gains_toward(lobes.gain, node, axes) - lobes.back_lobe for node in nodes], np.float32)


@vector_kernel
def received(low: LowSources, power: Floats, chosen: Indices, weight: Floats, steady: Floats) -> Floats:
    """The power for each percentage of the weather (rows) in each cell (columns).

    `power` has a row for each source. `steady` is added in every cell.
    """
    weathers, reach = power.shape[1], low.gains.shape[1]
    cells, behind = SECTORS * CELLS_IN_SECTOR, steady.copy()
    total = np.zeros((weathers, cells + reach), np.float32)
    starts, order = _by_sector(low.sector, chosen)
    most = min(len(low.gains), 4 * len(chosen)) + 4
    powers, gains = np.empty((most, weathers), np.float32), np.empty((most, reach), np.float32)
    places, nodes = np.full(len(low.gains), -1, np.int32), np.empty(most, np.int64)
    for sector in range(SECTORS):
        members, count = order[starts[sector] : starts[sector + 1]], 0
        for member in members:
            for corner in _CORNERS:
                node = np.uint32(low.node[chosen[member]] + corner)
                if places[node] < 0:
                    places[node], nodes[count], count = count, node, count + 1
        terms = min(count, len(members))  # by node or by source, the sum is the same
        powers[: terms + 3], gains[: terms + 3] = 0, 0
        if count < len(members):
            _by_node(low, power, chosen, weight, members, places, powers)
            for term in range(count):
                add_scaled(gains[term], low.gains[nodes[term]], 1.0)
        else:
            _by_source(low, power, chosen, weight, members, powers, gains)
        for term in range(count):
            places[nodes[term]] = -1
        for term in range(terms):
            add_scaled(behind, powers[term], low.back_lobe)
        _multiply(total, (sector - reach // CELLS_IN_SECTOR // 2) % SECTORS * CELLS_IN_SECTOR, powers, gains, terms)

    found = np.empty((weathers, cells), np.float32)
    for k in range(weathers):
        row, target, base = total[k], found[k], behind[k]
        add_scaled(row[:reach], row[cells:], 1.0)  # the sectors that ran on past north
        for c in range(cells):
            target[c] = max(row[c] + base, np.float32(1e-35))
    return found


@kernel
def _parts(across: float, down: float) -> tuple[float, float, float, float]:
    """A source's share at each of _CORNERS."""
    return (1 - across) * (1 - down), across * (1 - down), (1 - across) * down, across * down


@vector_kernel
def _by_node(
    low: LowSources, power: Floats, chosen: Indices, weight: Floats, members: Indices, places: Indices, powers: Floats
) -> None:
    node, across, down, flat, weathers = low.node, low.across, low.down, powers.reshape(-1), np.uint32(power.shape[1])
    for member in members:
        source = np.uint32(chosen[member])
        parts = _parts(across[source], down[source])
        for corner in range(4):
            first = np.uint64(places[np.uint32(node[source] + _CORNERS[corner])]) * weathers
            factor = np.float32(weight[member] * parts[corner])
            for k in range(weathers):
                flat[first + np.uint64(k)] += factor * power[source, k]


@vector_kernel
def _by_source(
    low: LowSources, power: Floats, chosen: Indices, weight: Floats, members: Indices, powers: Floats, gains: Floats
) -> None:
    for term in range(len(members)):
        source = chosen[members[term]]
        add_scaled(powers[term], power[source], weight[members[term]])
        parts = _parts(low.across[source], low.down[source])
        for corner in range(4):
            add_scaled(gains[term], low.gains[low.node[source] + _CORNERS[corner]], parts[corner])


@vector_kernel
def add_scaled(target: Floats, values: Floats, scale: float) -> None:
    factor = np.float32(scale)
    for i in range(len(target)):
        target[i] += factor * values[i]


@vector_kernel
def _multiply(total: Floats, first: int, powers: Floats, gains: Floats, terms: int) -> None:
    """Four terms at a time. The rows after the last term are zero."""
    for t in range(0, terms, 4):
        g0, g1, g2, g3 = gains[t], gains[t + 1], gains[t + 2], gains[t + 3]
        for k in range(len(total)):
            row = total[k, first:]
            p0, p1, p2, p3 = powers[t, k], powers[t + 1, k], powers[t + 2, k], powers[t + 3, k]
            for c in range(len(g0)):
                row[c] += p0 * g0[c] + p1 * g1[c] + p2 * g2[c] + p3 * g3[c]


@kernel
def _by_sector(sector: Indices, chosen: Indices) -> tuple[Indices, Indices]:
    """The places in `chosen` of the sources in sector s are `order[starts[s]:starts[s + 1]]`."""
    starts, order = np.zeros(SECTORS + 2, np.int64), np.empty(len(chosen), np.int64)
    for source in chosen:
        starts[sector[source] + 2] += 1
    for s in range(SECTORS):
        starts[s + 2] += starts[s + 1]
    for i in range(len(chosen)):
        order[starts[sector[chosen[i]] + 1]] = i
        starts[sector[chosen[i]] + 1] += 1
    return starts, order
