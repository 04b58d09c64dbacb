"""The built-in readers."""

from collections.abc import Iterable

from checker.hookspecs import Reader, hookimpl


@hookimpl
def register_readers() -> Iterable[Reader]:
    from checker.sources.formats.detection import TABLE_READERS
    from checker.sources.registers import acma, ised, rsm, satnogs, sns, uls

    return (
        Reader("uls", "United States: the FCC's Universal Licensing System", uls.recognises, uls.read),
        Reader("acma", "Australia: ACMA's Register of Radiocommunications Licences", acma.recognises, acma.read),
        Reader("ised", "Canada: ISED's Spectrum Management System extract", ised.recognises, ised.read),
        Reader("rsm", "New Zealand: RSM's Register of Radio Frequencies", rsm.recognises, rsm.read),
        Reader("satnogs", "SatNOGS DB's transmitters and satellites", satnogs.recognises, satnogs.read),
        Reader("sns", "ITU space filings in the SNS format (.mdb)", sns.recognises, sns.read),
        *TABLE_READERS,
    )
