"""What a tracking antenna receives, in each cell of the sky's grid, from sources well below its lowest pointing.

Each source is shared between the four nodes round it, on a lattice of azimuth and depth. The grid's sectors are all
alike, so one small matrix of gains, from the nodes of one sector, serves every sector and every station.
"""

import math
from functools import lru_cache
from typing import Any, NamedTuple

import numpy as np

from checker.arrays import Floats, Indices
from checker.radio.antennas import Antenna, gains_toward, unit_vectors
from checker.radio.jit import inlined, kernel, vector_kernel
from checker.radio.lanes import LANES, each, load, padded, plus_product, store, times
from checker.radio.space.sky import CELLS_IN_SECTOR, SECTORS, centres, grid_boxes

_ACROSS = 9  # nodes across a sector, both edges included
_CORNERS = (0, 1, _ACROSS, _ACROSS + 1)  # from the first of the four nodes round a source
_DEEPER = 1.1  # each layer of nodes lies so much deeper than the last
_NODE_TURN = 0.25  # in nodes: they stand between the centres of cells and their edges


class LowSources(NamedTuple):
    """Arrays but `gains` have one element a source."""

    gains: Floats  # less the back lobe: a row for each node, and a column for each cell of the sectors within reach
    back_lobe: float
    power: Floats  # a column for each percentage of the weather, padded with zeros
    sector: Indices
    node: Indices  # the first of the four
    across: Floats  # how far it is toward the next node in azimuth
    down: Floats  # and toward the next layer


def low_sources(
    antenna: Antenna, lowest_deg: float, azimuth_deg: Floats, depth_deg: Floats, power: Floats
) -> LowSources:
    """`depth_deg` is how far each source is below the lowest pointing: at least 1°."""
    turn = (azimuth_deg * (SECTORS * (_ACROSS - 1) / 360) - _NODE_TURN) % (SECTORS * (_ACROSS - 1))
    sector, column = np.divmod(turn.astype(np.intp) % (SECTORS * (_ACROSS - 1)), _ACROSS - 1)
    layer, down = np.divmod(np.log(depth_deg) / math.log(_DEEPER), 1)
    node = layer.astype(np.intp) * _ACROSS + column
    gains = _gains(antenna, lowest_deg)
    return LowSources(gains, antenna.lobes.back_lobe, _padded_rows(power, 1), sector, node, turn % 1, down)


def _padded_rows(table: Floats, vectors: int) -> Floats:
    found = np.zeros((len(table), padded(table.shape[1], vectors)), np.float32)
    found[:, : table.shape[1]] = table
    return found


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
    return _padded_rows(np.array([gains_toward(lobes.gain, node, axes) for node in nodes]) - lobes.back_lobe, 2)


@vector_kernel
def received(low: LowSources, chosen: Indices, weight: Floats, steady: Floats) -> Floats:
    """The power for each percentage of the weather (rows) in each cell (columns). `steady` is added in every cell."""
    weathers, width, reach = len(steady), low.power.shape[1], low.gains.shape[1]
    cells, behind = SECTORS * CELLS_IN_SECTOR, steady.copy()
    total = np.zeros((width, cells + reach), np.float32)
    at_nodes, nodes, members = _by_node(low, chosen, weight)
    most = min(len(low.gains), len(chosen))
    at_sources, blended = np.empty((most, width), np.float32), np.empty((most, reach), np.float32)
    rows = np.empty((2, most), np.intp)  # of each term's powers and gains
    for sector in range(SECTORS):
        terms = min(nodes.length[sector], members.length[sector])  # by node or by source, the sum is the same
        by_node = terms < members.length[sector]
        item = nodes.last[sector] if by_node else members.last[sector]
        for term in range(terms):
            if by_node:
                rows[0, term], rows[1, term], item = item, nodes.value[item], nodes.before[item]
            else:
                _blend(low, chosen[item], weight[item], term, at_sources, blended)
                rows[0, term], rows[1, term], item = term, term, members.before[item]
        powers, gains = (at_nodes, low.gains) if by_node else (at_sources, blended)
        for term in range(terms):
            for k in range(weathers):
                behind[k] += powers[rows[0, term], k] * np.float32(low.back_lobe)
        first = (sector - reach // CELLS_IN_SECTOR // 2) % SECTORS * CELLS_IN_SECTOR
        _multiply(total, first, weathers if terms else 0, powers, gains, rows, terms)

    found = np.empty((weathers, cells), np.float32)
    for k in range(weathers):
        row, past_north, target, base = total[k], total[k, cells:], found[k], behind[k]
        for c in range(min(reach, cells)):
            row[c] += past_north[c]
        for c in range(cells):
            target[c] = max(row[c] + base, np.float32(1e-35))
    return found


class _Lists(NamedTuple):
    """A linked list of items for each sector."""

    length: Indices
    last: Indices
    before: Indices  # for each item, the one that came before it in its sector
    value: Indices


@kernel
def _lists(items: int) -> _Lists:
    return _Lists(
        np.zeros(SECTORS, np.intp), np.zeros(SECTORS, np.intp), np.empty(items, np.intp), np.empty(items, np.intp)
    )


@kernel
def _parts(across: float, down: float) -> tuple[float, float, float, float]:
    """A source's share at each of _CORNERS."""
    return (1 - across) * (1 - down), across * (1 - down), (1 - across) * down, across * down


@kernel
def _by_node(low: LowSources, chosen: Indices, weight: Floats) -> tuple[Floats, _Lists, _Lists]:
    """The power at each node in use, with the lists of those nodes and of the places in `chosen`."""
    power, width, in_sector = low.power, low.power.shape[1], len(low.gains)
    most, used = min(4 * len(chosen), SECTORS * in_sector), 0
    rows, at_nodes = np.full(SECTORS * in_sector, -1, np.int32), np.empty((most, width), np.float32)
    nodes, members, firsts = _lists(most), _lists(len(chosen)), np.empty(4, np.intp)
    for member in range(len(chosen)):
        source = np.uint32(chosen[member])
        sector, parts = np.uint32(low.sector[source]), _parts(low.across[source], low.down[source])
        members.before[member], members.last[sector] = members.last[sector], member
        members.length[sector] += 1
        for corner in range(4):
            node = low.node[source] + _CORNERS[corner]
            place = np.uint32(sector * in_sector + node)
            if rows[place] < 0:
                nodes.value[used], nodes.before[used], nodes.last[sector] = node, nodes.last[sector], used
                nodes.length[sector] += 1
                at_nodes[used], rows[place], used = 0.0, used, used + 1
            firsts[corner] = rows[place] * width
        a, b, c, d = firsts[0], firsts[1], firsts[2], firsts[3]
        for k in range(0, width, LANES):
            more = times(each(weight[member]), load(power, source * width + k))
            store(at_nodes, a + k, plus_product(load(at_nodes, a + k), each(parts[0]), more))
            store(at_nodes, b + k, plus_product(load(at_nodes, b + k), each(parts[1]), more))
            store(at_nodes, c + k, plus_product(load(at_nodes, c + k), each(parts[2]), more))
            store(at_nodes, d + k, plus_product(load(at_nodes, d + k), each(parts[3]), more))
    return at_nodes, nodes, members


@inlined
def _blend(low: LowSources, source: int, weight: float, term: int, powers: Floats, gains: Floats) -> None:
    """Fill a row of powers, and one of gains, for one source."""
    width, reach, known = powers.shape[1], gains.shape[1], low.gains
    for k in range(0, width, LANES):
        store(powers, term * width + k, times(each(weight), load(low.power, source * width + k)))
    parts, first = _parts(low.across[source], low.down[source]), low.node[source] * reach
    for c in range(0, reach, LANES):
        gain = each(0.0)
        for corner in range(4):
            gain = plus_product(gain, each(parts[corner]), load(known, first + _CORNERS[corner] * reach + c))
        store(gains, term * reach + c, gain)


@inlined
def _multiply(
    total: Floats, first: int, weathers: int, powers: Floats, gains: Floats, rows: Indices, terms: int
) -> None:
    """Add powers times gains to the columns from `first`. A block of 4 rows by 2 vectors stays in registers."""
    down, reach = total.shape[1], gains.shape[1]
    for k in range(np.uint32(0), np.uint32(weathers), np.uint32(4)):
        for c in range(0, reach, 2 * LANES):
            a, b = np.intp(k) * down + first + c, np.intp(k) * down + first + c + LANES
            a0, a1, a2, a3 = load(total, a), load(total, a + down), load(total, a + 2 * down), load(total, a + 3 * down)
            b0, b1, b2, b3 = load(total, b), load(total, b + down), load(total, b + 2 * down), load(total, b + 3 * down)
            for term in range(terms):
                row, at = np.uint32(rows[0, term]), rows[1, term] * reach + c
                left, right = load(gains, at), load(gains, at + LANES)
                p0, p1 = each(powers[row, k]), each(powers[row, k + np.uint32(1)])
                p2, p3 = each(powers[row, k + np.uint32(2)]), each(powers[row, k + np.uint32(3)])
                a0, b0 = plus_product(a0, p0, left), plus_product(b0, p0, right)
                a1, b1 = plus_product(a1, p1, left), plus_product(b1, p1, right)
                a2, b2 = plus_product(a2, p2, left), plus_product(b2, p2, right)
                a3, b3 = plus_product(a3, p3, left), plus_product(b3, p3, right)
            _store_column(total, a, down, (a0, a1, a2, a3))
            _store_column(total, b, down, (b0, b1, b2, b3))


@inlined
def _store_column(total: Floats, place: int, down: int, vectors: tuple[Any, ...]) -> None:
    for row in range(4):
        store(total, place + row * down, vectors[row])
