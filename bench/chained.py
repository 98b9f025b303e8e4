"""What chained.ts calls: each call makes a new object."""

from __future__ import annotations


class Link:
    def __init__(self, count: int) -> None:
        self.count = count

    def step(self, by: int) -> Link:
        return Link(self.count + by)
