"""Keep true stress and strain from being stored as engineering values."""

from toughdb.faults import And, FaultCode, Phrase, Want
from toughdb.readers.curves.ledger import Ledger
from toughdb.readers.curves.recordings import Signal
from toughdb.readers.curves.words import says
from toughdb.readers.findings import say_which


def undo_true(ledger: Ledger, load: Signal) -> None:
    """Convert a true stress that was entered. A true strain is converted as it is entered."""
    strain = ledger.source("strain")
    if not load.channel.is_true:
        if strain and strain.channel.is_true:
            if "force_n" in ledger.channels or _is_engineering(ledger, load):
                ledger.note(strain, "converted from true to engineering strain")
            else:
                _ask_if_true(ledger, load, "stress", "stress_mpa", beside="strain")
        elif strain and not _is_engineering(ledger, strain) and _may_be_true(ledger, load):
            _ask_if_both_true(ledger, load, strain)
    elif strain is None:
        problem = "a true stress cannot be converted without strain"
        remedy = "Name the strain with ", Want("map", value="true_strain"), ", or export the force"
        ledger.fault(FaultCode.WRONG_QUANTITY, load, problem, *remedy)
    elif strain.channel.is_true or strain.channel.says("extensometer") or _is_engineering(ledger, strain):
        ledger.channels["stress_mpa"] = ledger.channels["stress_mpa"] / (1 + ledger.channels["strain"])
        ledger.use(load, "stress_mpa", "from true stress")
        ledger.note(
            load, "converted from true to engineering values at constant volume, which holds until necking"
        )
    else:
        _ask_if_true(ledger, strain, "strain", "strain", beside="stress")


def _is_engineering(ledger: Ledger, signal: Signal) -> bool:
    """Whether it is called so, or has a twin that is called true."""
    channel = signal.channel
    twins = (other.channel for other in ledger.recording.signals if other.channel.role is channel.role)
    return bool(channel.named) or channel.says("engineering") or any(twin.is_true for twin in twins)


def _ask_if_true(ledger: Ledger, signal: Signal, quantity: str, column: str, beside: str) -> None:
    problem = f"beside a true {beside}, this may be true or engineering {quantity}"
    remedy = say_which("map", signal.channel.label, f"true_{column}", column)
    ledger.fault(FaultCode.UNCLEAR_COLUMN, signal, problem, remedy)


def _may_be_true(ledger: Ledger, stress: Signal) -> bool:
    """Whether a hint, such as "sig_t" or a title, speaks of true stress, and nothing speaks against it."""
    title = ledger.recording.prose
    hinted = stress.channel.says("perhaps_true") or (
        says(title, "true_title") and not says(title, "engineering")
    )
    return hinted and "force_n" not in ledger.channels and not _is_engineering(ledger, stress)


def _ask_if_both_true(ledger: Ledger, stress: Signal, strain: Signal) -> None:
    true_strain = Want("map", strain.channel.label, "true_strain")
    true = Want("map", stress.channel.label, "true_stress_mpa", also=(true_strain,))
    engineering = Want("map", stress.channel.label, "stress_mpa")
    parts = "If they are true, give ", true, And(), true_strain, "; if not, ", engineering
    problem = "the stress and the strain may be true or engineering values"
    ledger.fault(FaultCode.UNCLEAR_COLUMN, stress, problem, Phrase(*parts, wants=[true, engineering]))
