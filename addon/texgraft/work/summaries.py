"""What preparing does to each photo, in words for the panel. It is worked out when a panel first asks."""

import re
from contextlib import closing
from dataclasses import dataclass, field

from ..engine import Result
from ..scene.samples import Sample
from . import live, preparing
from .tasks import Steps, explained


@dataclass(frozen=True)
class Summary:
    line: str = ""
    warnings: tuple[str, ...] = ()


@dataclass
class _State:
    known: dict[str, Summary] = field(default_factory=dict)
    wanted: Sample | None = None
    requests: int = 0


_state = _State()


def of(sample: Sample) -> Summary:
    """Returns at once, as it is called while drawing."""
    if known := _state.known.get(_key(sample)):
        return known
    if _state.wanted is None:
        _state.wanted, _state.requests = sample, _state.requests + 1
    return Summary("Preparing the photo...")


def note(sample: Sample, draft: Result) -> None:
    """How sure each step is stays for the editor, which has the room."""
    _state.known[_key(sample)] = Summary(re.sub(r" \(.*?\)", "", draft.report["summary"]), tuple(draft.warnings))


def tick() -> float:
    _follower.tick()
    return 0.05 if _state.wanted else 0.2


def forget(everything: bool = False) -> None:
    """Drops what points into the file. The words stay true until another file is opened."""
    _follower.reset()
    _state.wanted = None
    if everything:
        _state.known.clear()


def _key(sample: Sample) -> str:
    return repr((sample.sources, getattr(sample.picture, "filepath", ""), sample.preparation))


def _steps() -> Steps[None]:
    sample = _state.wanted
    if sample is None:
        return
    try:
        with closing((yield from preparing.open_photo(sample))) as photo:
            note(sample, (yield from photo.draft(sample.preparation)))
    except Exception as error:
        _state.known[_key(sample)] = Summary(warnings=(str(explained(error)),))
    finally:
        _state.wanted = None
        live.redraw()


_follower = live.Follower(lambda: _state.requests, _steps)
