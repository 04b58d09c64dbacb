"""Findings as plain arrays: each source's own margin, and the budget behind it."""

from typing import Any

import numpy as np
from numpy.typing import NDArray

from checker.arrays import Floats, Indices, Integers, Texts
from checker.engine.inputs.receivers import Check
from checker.engine.levels.exposure import Exposure
from checker.engine.levels.links import FREE_SPACE
from checker.engine.levels.pairing import Pairs
from checker.engine.options import FLAG
from checker.engine.results.tables import CURVE_PERCENTS, VERDICTS
from checker.radio.space.orbits import free_space_db

VERDICT = {name: code for code, name in enumerate(VERDICTS)}
NO_EIRP = "eirp_dbw is missing"
NO_NOISE = "the station's noise_temperature_k is missing"
NO_MODEL = "the propagation model does not cover this frequency"

Columns = dict[str, NDArray[Any]]


def floored(margin_db: Floats) -> Floats:
    """Down to 0.01 dB, so that a margin is shown negative exactly when it is."""
    return np.asarray(np.floor(margin_db * 100 + 1e-7) / 100 + 0.0)


def own_margins_db(exposure: Exposure, which: Indices) -> tuple[Floats, Indices]:
    """Each source's least margin alone, infinite if it has no level, and the point of the criterion that gives it."""
    share_db = 10 * np.log10(exposure.links.pairs.share(exposure.check.window_hz, which))
    margins_db = exposure.limits_dbw - exposure.own_db(which)[:, : len(exposure.percents)] - share_db[:, None]
    return floored(margins_db.min(axis=1)), margins_db.argmin(axis=1)


def computed(exposure: Exposure, which: Indices, verdict: Integers) -> Columns:
    """The findings of pairs whose path is known. One with no EIRP was computed at 0 dBW, and shows no level."""
    links, check = exposure.links, exposure.check
    pairs, count = links.pairs.take(which), len(exposure.percents)
    margin_db, point = own_margins_db(exposure, which)
    margin_db[np.isinf(margin_db)] = np.nan
    limit_db, percent = np.array(check.limits_db)[point], exposure.percents[point]
    share_db = 10 * np.log10(pairs.share(check.window_hz))
    level_db = limit_db - margin_db
    path_db = level_db + check.noise_dbw - links.sent_dbw[which] - share_db  # the receiver's gain less the loss

    gain_dbi, distance_km, moving = exposure.gain_dbi[which], links.distance_km[which], links.moving[which]
    if exposure.tracking:
        loss_db = links.loss_db(exposure.percents, which, exposure.nominal)[np.arange(len(which)), point]
        gain_dbi = path_db + loss_db
    if moving.any():
        orbit, copies = exposure.orbits(which[moving])
        nearest_km = np.array([exposure.satellites.outline(index)[1] for index in orbit.tolist()])
        loss_db = free_space_db(links.frequency_mhz[which[moving]], nearest_km)
        # One satellite into a constant gain has a true distance. Others are given at their nearest approach.
        plain = (copies == 1) & (check.aim.kind == "omni") & ~np.isnan(margin_db[moving])
        gain_dbi[moving] = np.where(plain, gain_dbi[moving], path_db[moving] + loss_db)
        farther_db = np.where(plain, np.maximum(gain_dbi[moving] - path_db[moving] - loss_db, 0), 0.0)
        distance_km[moving] = nearest_km * 10 ** (farther_db / 20)

    terms = {
        "eirp_dbw": pairs.eirp_dbw,
        "count_db": links.count_db[which],
        "bandwidth_db": share_db,
        "tx_pattern_db": links.tx_pattern_db[which],
        "shielding_db": links.shielding_db[which],
        "rx_gain_dbi": gain_dbi,
        "noise_dbw": np.full(len(which), check.noise_dbw),
    }
    terms = {name: values.round(2) + 0.0 for name, values in terms.items()}
    gains_db = np.nan_to_num(terms["eirp_dbw"]) + terms["count_db"] + terms["bandwidth_db"] + terms["tx_pattern_db"]
    gains_db += terms["rx_gain_dbi"] - terms["shielding_db"] - terms["noise_dbw"]
    unknown = np.where(np.isnan(pairs.eirp_dbw), np.nan, 0.0)
    flags, free = links.flags[which], links.in_free_space(exposure.nominal)[which]
    least_percent = np.array([*(model.least_percent for model in links.models), 0.0])[links.model[which]]
    names = np.array([*(model.name for model in links.models), FREE_SPACE], object)
    curve_db = exposure.own_db(which)[:, count:] + (share_db + unknown)[:, None] if exposure.timed else np.nan
    allowed_dbw = np.floor((np.nan_to_num(pairs.eirp_dbw) + margin_db) * 100 + 1e-6) / 100
    return {
        **terms,
        "emitter": pairs.emitter,
        "verdict": verdict,
        "reason": np.array([None, NO_EIRP])[np.isnan(unknown).astype(np.intp)],
        "flags": flags | (percent < least_percent) * np.int32(FLAG["percent-held"]),
        "level_db": level_db.round(2) + unknown,
        "limit_db": limit_db,
        "margin_db": margin_db + unknown,
        "percent": percent if exposure.timed else np.full(len(which), np.nan),
        "distance_km": distance_km.round(3),
        "max_eirp_dbw": np.where(flags & FLAG["unwanted-emission"], np.nan, allowed_dbw + 0.0),
        "overlap_low_mhz": (pairs.low_hz / 1e6).round(7),
        "overlap_high_mhz": (pairs.high_hz / 1e6).round(7),
        "model": names[np.where(free, -1, links.model[which])],
        "path_loss_db": (gains_db - level_db).round(2),  # it takes up the rounding, so that the terms add up
        "curve_db": np.broadcast_to(
            np.where(np.isfinite(curve_db), curve_db, np.nan), (len(which), len(CURVE_PERCENTS))
        )
        .round(2)
        .astype(np.float32),
    }


def unassessed(pairs: Pairs, reasons: Texts, check: Check) -> Columns:
    return {
        "emitter": pairs.emitter,
        "verdict": np.full(len(reasons), VERDICT["unassessed"]),
        "reason": reasons,
        "flags": pairs.flags,
        "limit_db": np.full(len(reasons), check.limits_db[0]),
    }


def joined(parts: list[Columns]) -> Columns:
    """One table, by emitter and then in the order of the parts. A column that a part lacks is empty there."""
    if not parts:
        return {}
    order = np.argsort(np.concatenate([part["emitter"] for part in parts]), kind="stable")
    samples = {name: values for part in parts for name, values in part.items()}

    def column(part: Columns, name: str) -> NDArray[Any]:
        like = samples[name]
        if name in part:
            return part[name]
        return np.full((len(part["emitter"]), *like.shape[1:]), None if like.dtype == object else np.nan, like.dtype)

    return {name: np.concatenate([column(part, name) for part in parts])[order] for name in samples}
