"""An import in progress: the files so far, the answers so far, and what they come to."""

from dataclasses import dataclass, field

from sfuc.case import Tables
from sfuc.formats.recognised import folder_format
from sfuc.importer.reader import KINDS, Reading, read
from sfuc.importer.sources import Source, case_name


@dataclass
class PendingImport:
    """Each answer remembers the place that it is about, and is forgotten with that file."""

    sources: list[Source] = field(default_factory=list)
    take: tuple[str, ...] = KINDS
    answers: dict[str, str] = field(default_factory=dict)
    _places: dict[str, str] = field(default_factory=dict)
    _last: tuple[object, Tables, Reading] | None = None

    def use(self, sources: list[Source]) -> None:
        """Read these files from now on."""
        if sources != self.sources:
            kept = tuple(source.name for source in self.sources if source in sources)
            self._forget([key for key, at in self._places.items() if not at.startswith(kept)])
            self.sources = sources

    def answer(self, key: str, place: str, answer: str | None) -> None:
        """Give an answer, or with ``None`` take it back."""
        if key.endswith("-table") and self._last:  # what was said of the old table is void
            old = self._last[2].found.get(key.removesuffix("-table"))
            self._forget([k for k, at in self._places.items() if old and at == old.place])
        self._forget([key])
        if answer:
            self.answers[key], self._places[key] = answer, place

    def reading(self, base: Tables) -> Reading:
        """What the files come to beside the current case. It is read again only after a change."""
        asked = (list(self.sources), self.take, dict(self.answers))
        if not self._last or self._last[0] != asked or self._last[1] is not base:
            folder = folder_format([source.name for source in self.sources])
            name = "Uploaded folder" if folder else case_name(self.sources[0].name)
            found = read(self.sources, self.answers, name=name, base=base, take=self.take)
            self._last = (asked, base, found)
        return self._last[2]

    def _forget(self, keys: list[str]) -> None:
        for key in keys:
            self.answers.pop(key, None)
            self._places.pop(key, None)
