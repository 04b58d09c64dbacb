"""One criterion at one receiver: each source alone, then the sum, then the verdicts."""

import math
from typing import Any

import numpy as np

from checker.arrays import Floats, Indices, Integers, Mask
from checker.criteria.services import service_key
from checker.engine.inputs.emitters import PLATFORMS, Emitters
from checker.engine.inputs.receivers import Receiver
from checker.engine.levels.exposure import Exposure
from checker.engine.levels.pairing import missing_texts
from checker.engine.levels.pairs import Pairs
from checker.engine.levels.readings import Range
from checker.engine.levels.screening import NEGLIGIBLE_DB, Screen
from checker.engine.options import LISTED_WITHIN_DB, Options
from checker.engine.results import doubts, findings, verdicts
from checker.engine.results.findings import Columns
from checker.engine.results.sum_rows import sum_row
from checker.engine.results.tables import VERDICT
from checker.engine.results.verdicts import FIRST, SECOND
from checker.engine.sums.aggregate import Aggregate, WorstWindow
from checker.engine.sums.faint import NEAR_DB, faint

_MANY = 200  # sources, from which it pays to leave the faint ones out
_SURE_WITHIN_DB = 20.0  # a sum this near its limit needs only the sources that are not negligible


class SingleCriterion:
    """`pairs` are all the receiver's pairs. The exposure's links are those that screening has kept."""

    def __init__(
        self, exposure: Exposure, screen: Screen, pairs: Pairs, emitters: Emitters, receiver: Receiver, options: Options
    ) -> None:
        self._exposure, self._screen, self._pairs, self._emitters = exposure, screen, pairs, emitters
        self._receiver, self._options, self._links, self._check = receiver, options, exposure.links, exposure.check
        link = np.flatnonzero(self._applies(self._links.pairs) & (not math.isnan(self._check.noise_dbw)))
        ceiling_dbw = exposure.ceiling_dbw(link, screen.weather_percent(self._check))
        covered = ~np.isnan(ceiling_dbw)
        self._link, self._ceiling_dbw, self._beyond_model = link[covered], ceiling_dbw[covered], link[~covered]
        self._without_terrain = doubts.lacking_terrain(exposure, self._link)
        self._unsummed = self._applies(pairs)
        self._paired = int(np.count_nonzero(self._unsummed))
        if not math.isnan(self._check.noise_dbw):
            self._unsummed &= doubts.cannot_be_summed(emitters, pairs)

    @np.errstate(invalid="ignore", divide="ignore")  # NaN and infinite levels have a meaning
    def apply(self) -> tuple[list[Columns], dict[str, Any] | None]:
        """The findings and, if the criterion limits the sum, its row of the stations table."""
        link = self._link[self._links.candidate[self._link]]
        margin_db, strict = self._own_margins_db(link), self._strict()
        exceeds = margin_db < 0
        aggregate = self._aggregate() if self._receiver.aggregate else None
        gives_way = self._giving_way(aggregate, exceeds)
        reasons = doubts.reasons(self._emitters, self._exposure, self._without_terrain, self._receiver.at_origin)
        in_doubt = np.not_equal(reasons, np.array(None))
        if self._receiver.aggregate and self._options.coordinating:
            beside = self._beside_unsummed() & (margin_db[:, SECOND] < doubts.NEGLIGIBLE_MARGIN_DB) & ~in_doubt
            reasons[beside], in_doubt = doubts.BESIDE_UNSUMMED, in_doubt | beside
        verdict = verdicts.of_links(exceeds, gives_way, strict, in_doubt)

        second = verdicts.shows_second(self._exposure.share, exceeds, gives_way)
        shown_db = np.where(second, margin_db[:, SECOND], margin_db[:, FIRST])
        near = np.isfinite(shown_db) if self._options.all_pairs else shown_db <= LISTED_WITHIN_DB
        parts = self._not_computed()
        if len(listed := link[near[link] | (verdict[link] != VERDICT["pass"])]):
            reason = np.where(verdict[listed] == VERDICT["unassessed"], reasons[listed], np.array(None))
            parts.append(findings.computed(self._exposure, listed, second[listed], verdict[listed], reason))
        has_row = self._receiver.aggregate and (aggregate is not None or not self._options.candidates_only)
        return parts, self._sum_row(aggregate, verdict[link], margin_db, strict) if has_row else None

    def _applies(self, pairs: Pairs) -> Mask:
        applies = np.array([name in self._check.criterion.interferers for name in PLATFORMS])
        if applies.all():
            return np.ones(len(pairs.emitter), bool)
        return applies.take(self._emitters.platform[pairs.emitter])

    def _strict(self) -> Mask:
        """Where exceeding the criterion is a violation, and not a matter for study."""
        strict = self._links.firm & (self._check.criterion.if_exceeded == "violation")
        if services := self._check.criterion.meant_for_services:
            emitter = self._links.pairs.emitter
            strict &= self._emitters.service.where(lambda text: service_key(text) in {"", *services}, emitter)
        return np.asarray(strict)

    def _own_margins_db(self, link: Indices) -> Floats:
        """Of both readings. It is infinite for a link that has no level, or that a bound shows to be too faint."""
        exposure, options = self._exposure, self._options
        link, margin_db = link[self._links.has_eirp[link]], np.full((len(self._links), 2), np.inf)
        if options.screening and not options.all_pairs:
            within_db = doubts.NEGLIGIBLE_MARGIN_DB if options.coordinating else LISTED_WITHIN_DB
            link = link[exposure.least_margins_db(link) <= within_db + 0.02]
        for reading, share in ((FIRST, exposure.share), (SECOND, exposure.second_share)):
            margin_db[link, reading] = exposure.margins_db(link, share[link])[0]
        return margin_db

    def _aggregate(self) -> Aggregate | None:
        """None if the sum has no source or, when only the candidates' sums are wanted, if none of them adds to it."""
        links, sought = self._links, np.ones(len(self._links), bool)
        audible = links.has_eirp[self._link] & np.isfinite(self._ceiling_dbw)
        if self._options.candidates_only:
            sought = self._joining()
        if not sought[self._link[audible]].any():
            return None
        protected = Range(self._receiver.low_hz, self._receiver.high_hz, self._receiver.windows_hz)
        # Members are chosen by their own bound, so screening cannot change who is named.
        loud = audible & (self._ceiling_dbw >= self._screen.negligible_below_dbw(self._check))
        aggregate, size = None, 0  # the farther a sum is below its limit, the more sources it needs
        for chosen, within_db in ((self._not_faint(loud), NEAR_DB), (loud, _SURE_WITHIN_DB), (audible, math.inf)):
            if chosen.sum() > size:
                aggregate = Aggregate(self._exposure, self._link[chosen], self._emitters, protected, sought)
            if (size := chosen.sum()) and aggregate and aggregate.worst.margin_db <= within_db:
                break
        return aggregate

    def _not_faint(self, loud: Mask) -> Mask:
        """None is left out if they are few, or if no source comes near the limit."""
        excess_db, pairs = self._ceiling_dbw[loud] - self._check.limits_dbw.min(), self._links.pairs
        if len(excess_db) <= _MANY or excess_db.max() < -NEAR_DB:
            return loud
        link, kept = self._link[loud], loud.copy()
        kept[loud] = ~faint(excess_db, pairs.second_low_hz[link], pairs.second_high_hz[link], self._check.window_hz)
        return kept | self._joining()[self._link] if self._options.coordinating else kept

    def _joining(self) -> Mask:
        """The candidates that are not negligible."""
        joining = np.zeros(len(self._links), bool)
        joining[self._link] = self._ceiling_dbw >= self._check.limits_dbw.min() - NEGLIGIBLE_DB
        return joining & self._links.candidate & self._links.has_eirp

    def _giving_way(self, aggregate: Aggregate | None, exceeds: Mask) -> Mask:
        if not aggregate or aggregate.worst.margin_db >= 0 or not self._options.naming:
            return np.zeros_like(exceeds)
        if self._options.coordinating:
            return aggregate.newcomers(self._joining()[:, None] & ~exceeds)
        return aggregate.giving_way(exceeds)

    def _beside_unsummed(self) -> Mask:
        """The links that share a window with an existing assignment that cannot be summed."""
        pairs, links = self._pairs, self._links
        pair = np.flatnonzero(self._unsummed & self._emitters.existing[pairs.emitter])
        link = np.concatenate([self._without_terrain, self._beyond_model])
        link = link[~links.candidate[link]]
        low_hz = np.concatenate([pairs.second_low_hz[pair], links.pairs.second_low_hz[link]])
        high_hz = np.concatenate([pairs.second_high_hz[pair], links.pairs.second_high_hz[link]])
        return doubts.share_a_window(links.pairs, low_hz, high_hz, self._check.window_hz)

    def _sum_row(self, aggregate: Aggregate | None, verdict: Integers, own_db: Floats, strict: Mask) -> dict[str, Any]:
        """`verdict` holds those of the candidates, and `own_db` the margins of every link."""
        worst = aggregate.worst if aggregate else WorstWindow()
        if own_db.min(initial=np.inf) < worst.margin_db:  # a sum is never shown below one of its parts
            link = np.array([own_db[:, SECOND].argmin()])
            margin_db, point = self._exposure.margins_db(link, self._exposure.second_share[link])
            worst = worst._replace(margin_db=float(margin_db[0]), point=int(point[0]))
        firm_exceed = bool((verdict <= VERDICT["contributes"]).any())
        if aggregate and self._options.coordinating and worst.margin_db < 0:  # existing rows have no verdicts
            firm_exceed = firm_exceed or aggregate.exceeds_with(strict)
        all_exceed = worst.margin_db < 0 or bool((verdict == VERDICT["study"]).any())
        paired = self._paired
        left_out = int(self._unsummed.sum() + self._links.has_eirp[self._beyond_model].sum())
        unsummed = paired if self._receiver.at_origin else min(left_out + len(self._without_terrain), paired)
        outcome = verdicts.of_sum(firm_exceed, all_exceed, unsummed + self._receiver.at_origin)
        return sum_row(self._receiver, self._check, worst, outcome, paired - left_out, unsummed)

    def _not_computed(self) -> list[Columns]:
        """Findings for the candidates whose path cannot be computed."""
        emitters, pairs, links, parts = self._emitters, self._pairs, self._links, []
        lost: Indices = np.flatnonzero(self._unsummed & ((pairs.missing > 0) | math.isnan(self._check.noise_dbw)))
        if len(lost := lost[~emitters.invalid[pairs.emitter[lost]] & ~emitters.existing[pairs.emitter[lost]]]):
            texts = [doubts.NO_NOISE, *missing_texts(emitters)[1:]]
            reasons = np.array([*texts, *(f"{text}; {doubts.NO_EIRP}" for text in texts)], object)
            chosen = reasons[pairs.missing[lost] + len(texts) * np.isnan(pairs.eirp_dbw[lost])]
            parts.append(findings.unassessed(pairs.take(lost), chosen, self._check))
        if len(lost := self._beyond_model[links.candidate[self._beyond_model]]):
            reasons = np.full(len(lost), doubts.NO_MODEL, object)
            parts.append(findings.unassessed(links.pairs.take(lost), reasons, self._check))
        return parts
