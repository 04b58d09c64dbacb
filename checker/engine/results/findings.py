"""Findings as plain arrays: each source's own margin, and the budget behind it."""

from typing import Any

import numpy as np
from numpy.typing import NDArray

from checker.arrays import Floats, Indices, Integers, Mask, Texts
from checker.engine.inputs.checks import Check
from checker.engine.levels.exposure import Exposure, floored
from checker.engine.levels.links import FREE_SPACE
from checker.engine.levels.pairs import Pairs
from checker.engine.options import CURVE_PERCENTS, FLAG
from checker.engine.results.doubts import NO_EIRP
from checker.engine.results.tables import VERDICT

Columns = dict[str, NDArray[Any]]


def computed(exposure: Exposure, link: Indices, second: Mask, verdict: Integers, reason: Texts) -> Columns:
    """The findings of links whose path is known, each of its first or its `second` reading.

    One with no EIRP was computed at 0 dBW, and shows no level.
    """
    links, check, pairs = exposure.links, exposure.check, exposure.links.pairs.take(link)
    share = np.where(second, exposure.second_share[link], exposure.share[link])
    margin_db, point = exposure.margins_db(link, share)
    margin_db[np.isinf(margin_db)] = np.nan
    limit_db, percent, share_db = np.array(check.limits_db)[point], exposure.percents[point], 10 * np.log10(share)
    unknown = np.where(links.has_eirp[link], 0.0, np.nan)
    loss_db, gain_dbi, distance_km = _path(exposure, link, point)
    terms = {
        "eirp_dbw": pairs.eirp_dbw,
        "count_db": links.count_db[link],
        "bandwidth_db": share_db,
        "mask_db": second * exposure.mask_db[link],
        "tx_pattern_db": links.tx_pattern_db[link],
        "path_loss_db": loss_db,
        "shielding_db": links.shielding_db[link],
        "rx_gain_dbi": gain_dbi,
        "noise_dbw": np.full(len(link), check.noise_dbw),
        "level_db": limit_db - margin_db + unknown,
    }

    flags, moving = links.flags[link] | second * pairs.second_flags, links.moving[link]
    flags[moving] |= exposure.satellites.flags(link[moving])
    least_percent = np.array([*(model.least_percent for model in links.models), 0.0])[links.model[link]]
    names = np.array([*(model.name for model in links.models), FREE_SPACE], object)
    free = links.in_free_space(check.criterion.free_space_in_line_of_sight)[link]
    curve_db = np.full((len(link), len(CURVE_PERCENTS)), np.nan)
    if check.timed:
        curve_db = exposure.levels_db(link, np.array(CURVE_PERCENTS)) + (share_db + unknown)[:, None]
    return {
        **{name: np.where(np.isfinite(values), values.round(2) + 0.0, np.nan) for name, values in terms.items()},
        "emitter": pairs.emitter,
        "verdict": verdict,
        "reason": reason,
        "flags": flags | (percent < least_percent) * np.int32(FLAG["percent-held"]),
        "limit_db": limit_db,
        "margin_db": margin_db + unknown,
        "percent": percent if check.timed else np.full(len(link), np.nan),
        "distance_km": distance_km.round(3),
        "max_eirp_dbw": _allowed_dbw(exposure, link, margin_db, flags, reason),
        "overlap_low_mhz": (np.where(second, pairs.second_low_hz, pairs.low_hz) / 1e6).round(7),
        "overlap_high_mhz": (np.where(second, pairs.second_high_hz, pairs.high_hz) / 1e6).round(7),
        "model": names[np.where(free, -1, links.model[link])],
        "curve_db": np.where(np.isfinite(curve_db), curve_db, np.nan).round(2).astype(np.float32),
    }


def _path(exposure: Exposure, link: Indices, point: Indices) -> tuple[Floats, Floats, Floats]:
    """The propagation model's loss, the receiver's gain and the distance, at one point of the criterion.

    Where the level is a statistic of pointing or of an orbit, the gain is the one that gives that level.
    """
    links, at = exposure.links, (np.arange(len(link)), point)
    loss_db, distance_km, moving = (
        exposure.loss_db(exposure.percents, link)[at],
        links.distance_km[link],
        links.moving[link],
    )
    equivalent_dbi = exposure.own_db(link)[at] - links.sent_dbw[link] + loss_db
    gain_dbi = (
        equivalent_dbi if exposure.tracks else exposure.pointing.highest_gain_dbi[link] + exposure.conversion_db[link]
    )
    if moving.any():
        # One satellite into a constant gain has a true distance. Others are given at their nearest approach.
        nearest_db = 20 * np.log10(exposure.satellites.nearest_km(link[moving]))
        farther_db = gain_dbi[moving] - equivalent_dbi[moving] - nearest_db
        plain = (exposure.check.aim.kind == "omni") & (farther_db > 0) & np.isfinite(farther_db)
        plain &= exposure.peak_gain_db(link[moving]) + nearest_db < exposure.check.aim.antenna.peak_dbi + 0.5
        spreading_db = nearest_db + np.where(plain, farther_db, 0.0)
        gain_dbi[moving], distance_km[moving] = equivalent_dbi[moving] + spreading_db, 10 ** (spreading_db / 20)
        loss_db[moving] += spreading_db
    return loss_db, gain_dbi, distance_km


def _allowed_dbw(exposure: Exposure, link: Indices, margin_db: Floats, flags: Integers, reason: Texts) -> Floats:
    """The most EIRP that would pass alone. NaN where the level does not follow the EIRP, or is in doubt."""
    links, margin_db = exposure.links, margin_db.copy()
    if (lacks_tile := links.missing_square[link] >= 0).any():
        margin_db[lacks_tile] = np.fmin(
            margin_db[lacks_tile], floored(exposure.free_space_margins_db(link[lacks_tile]))
        )
    allowed_dbw = np.floor((np.nan_to_num(links.pairs.eirp_dbw[link]) + margin_db) * 100 + 1e-6) / 100 + 0.0
    in_doubt = np.not_equal(reason, np.array(None)) & (reason != NO_EIRP) & ~lacks_tile
    return np.where((flags & (FLAG["unwanted-emission"] | FLAG["harmonic"]) > 0) | in_doubt, np.nan, allowed_dbw)


def unassessed(pairs: Pairs, reasons: Texts, check: Check) -> Columns:
    return {
        "emitter": pairs.emitter,
        "verdict": np.full(len(reasons), VERDICT["unassessed"]),
        "reason": reasons,
        "flags": pairs.flags | (pairs.share[:, 0] == 0) * pairs.second_flags,
        "limit_db": np.full(len(reasons), check.limits_db[0]),
    }


def joined(parts: list[Columns]) -> Columns:
    """One receiver's findings, by emitter and then by check.

    An emitter whose channel and harmonic both reach the receiver keeps the worse finding.
    """
    if not parts:
        return {}
    whole = stacked(parts)
    emitter, check, margin_db = whole["emitter"], whole["check"], whole.get("margin_db", whole["verdict"])
    order = np.lexsort((margin_db, whole["verdict"], check, emitter))
    order = order[np.append(True, (np.diff(emitter[order]) != 0) | (np.diff(check[order]) != 0))]
    return {name: values[order] for name, values in whole.items()}


def stacked(parts: list[Columns]) -> Columns:
    """One after another. A column that a part lacks is empty there."""
    samples = {name: values for part in parts for name, values in part.items()}

    def column(part: Columns, name: str) -> NDArray[Any]:
        like = samples[name]
        if name in part:
            return part[name]
        return np.full((len(part["emitter"]), *like.shape[1:]), None if like.dtype == object else np.nan, like.dtype)

    return {name: np.concatenate([column(part, name) for part in parts]) for name in samples}
