"""Children that left an element because they were added to another.

In ElementTree such a child would still be there. So a script may go on to remove or replace it, may use an index that
counts it, or may be in the middle of a loop over the children. This record lets each of those do what it meant.
"""

from __future__ import annotations

from dataclasses import dataclass, field


@dataclass(eq=False)
class Departure:
    child: object
    index: int
    """Where it stood."""


@dataclass
class Departures:
    unsettled: dict[int, Departure] = field(default_factory=dict)
    """Those that the script has not removed itself, by the child's `id`."""
    unseen: list[Departure] = field(default_factory=list)
    """Those since the script last looked at the children, or changed them. Its indexes still count these."""
    history: list[tuple[Departure, bool]] = field(default_factory=list)
    """Each is here when it leaves, and again with `True` when it is settled."""

    def add(self, child: object, index: int) -> None:
        departure = self.unsettled[id(child)] = Departure(child, index)
        self.unseen.append(departure)
        self.history.append((departure, False))

    def settle(self, child: object) -> bool:
        """Notes that the script has removed a child. Gives whether that was one that had left already."""
        departure = self.unsettled.pop(id(child), None)
        if departure is not None:
            self.history.append((departure, True))
        return departure is not None

    def makes_ambiguous(self, index: int) -> bool:
        """Whether a child has left from before that index, and the script may or may not still count it."""
        doubtful = [departure for departure in self.unsettled.values() if departure not in self.unseen]
        return any(index < 0 or departure.index <= index for departure in doubtful)

    def translated(self, index: int) -> tuple[int, Departure | None]:
        """What an index of the script's is now, and the child that it meant, if that has left."""
        meant = None
        for departure in self.unseen:
            if departure.index < index:
                index -= 1
            elif departure.index == index and meant is None:
                meant = departure
        return index, meant


class Cursor:
    """The place of a loop among an element's children. Like a list's iterator, it sees what is added and removed."""

    __slots__ = ("_counted", "_read", "index")

    def __init__(self, departures: Departures | None) -> None:
        self.index = 0
        self._read = len(departures.history) if departures else 0
        self._counted: set[Departure] = set()

    def catch_up(self, departures: Departures) -> None:
        """Steps back for each child that has left from behind it, until the script removes that too."""
        for departure, is_settled in departures.history[self._read :]:
            if is_settled:
                self.index += departure in self._counted
            elif departure.index < self.index:
                self._counted.add(departure)
                self.index -= 1
        self._read = len(departures.history)
