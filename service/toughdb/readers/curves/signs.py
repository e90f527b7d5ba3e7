"""Tell a tensile test that was logged with a negative force from a compression test."""

from toughdb.faults import FaultCode, Want
from toughdb.readers.curves.arrays import Floats
from toughdb.readers.curves.channels import Role
from toughdb.readers.curves.ledger import Ledger
from toughdb.readers.curves.recordings import Signal
from toughdb.readers.curves.shapes import falls, necks, peak, stiffens


def turn_to_tension(ledger: Ledger) -> list[Signal]:
    """Reverse the negative loads, and the strains and travels that run with them. Returns those loads."""
    # Telling which channels are live is slow, and few records need it here.
    if not any(
        _is_negative(s) for s in ledger.recording.signals if s.channel.role in (Role.FORCE, Role.STRESS)
    ):
        return []
    loads = [*ledger.live(Role.FORCE), *ledger.live(Role.STRESS)]
    negative = list(filter(_is_negative, loads))
    # One negative channel beside a positive one is another sensor, or a sign already put right.
    if not negative or len(negative) < len(loads):
        return []
    for signal in negative:
        signal.values = 0.0 - signal.values
    strains = ledger.live(Role.STRAIN)
    # Where one strain rises, those that fall are across the specimen.
    if not all(falls(negative[0].values, signal.values) for signal in strains):
        strains = []
    for signal in (*strains, *ledger.live(Role.TRAVEL)):
        if falls(negative[0].values, signal.values):
            signal.values = 0.0 - signal.values
    return negative


def _is_negative(load: Signal) -> bool:
    return peak(-load.values) > 2 * peak(load.values)


def note_compression(ledger: Ledger, load: Signal) -> None:
    """Of a positive load. An austenitic steel stiffens in the cold too, so the shape is no proof."""
    values: Floats = ledger.channels.get("force_n", ledger.channels.get("stress_mpa", load.values))
    stretches = [ledger.channels[name] for name in ("displacement_mm", "strain") if name in ledger.channels]
    if stretches and stiffens(values, stretches[0]) and not any(necks(values, each) for each in stretches):
        text = "grows ever faster and shows no necking; check that this is not a compression test"
        ledger.note(load, text)


def check_tension(ledger: Ledger, load: Signal) -> None:
    """Of a load that was reversed. A neck shows tension; without one, only the user can vouch for it."""
    values: Floats = ledger.channels.get("force_n", ledger.channels.get("stress_mpa", load.values))
    stretches = [ledger.channels[name] for name in ("displacement_mm", "strain") if name in ledger.channels]
    necked = any(necks(values, stretch) for stretch in stretches)
    if not necked and any(stiffens(values, stretch) for stretch in stretches[:1]):
        problem = "the load is negative and grows ever faster, so this is a compression test"
        ledger.fault(FaultCode.WRONG_QUANTITY, load, problem, "Leave the file out")
    elif necked or load.channel.named:
        ledger.note(load, "negative, and read as tension; check that this is not a compression test")
    else:
        problem = "the load is negative and shows no necking, so this may be a compression test"
        column = "force_n" if load.channel.role is Role.FORCE else "stress_mpa"
        remedy = "If it is a tensile test, say so with ", Want("map", load.channel.label, column)
        ledger.fault(FaultCode.WRONG_QUANTITY, load, problem, *remedy)
