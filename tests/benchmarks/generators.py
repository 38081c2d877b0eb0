"""Seeded irregular graphs and posets. Each is a list of pairs over 0 to size - 1."""

import random
from pathlib import Path

Pairs = list[tuple[int, int]]


def stacked(size: int) -> Pairs:
    """A planar triangulation: each new vertex goes into a random face."""
    draw = random.Random(size)
    pairs, faces = [(0, 1), (1, 2), (0, 2)], [(0, 1, 2)]
    for new in range(3, size):
        at = draw.randrange(len(faces))
        a, b, c = faces[at]
        faces[at] = (a, b, new)
        faces += [(a, c, new), (b, c, new)]
        pairs += [(a, new), (b, new), (c, new)]
    return pairs


def social(size: int, links: int = 6) -> Pairs:
    """Holme and Kim's network: a link goes to a popular vertex, or to a friend of the last."""
    draw = random.Random(size)
    pairs = [(0, 1)]
    friends = [[1], [0]]
    for new in range(2, size):
        chosen = [draw.choice(draw.choice(pairs))]
        for _ in range(links - 1):
            among = friends[chosen[-1]] if draw.random() < 0.7 else draw.choice(pairs)
            chosen.append(draw.choice(among))
        friends.append(sorted(set(chosen)))
        for friend in friends[new]:
            friends[friend].append(new)
            pairs.append((friend, new))
    return pairs


def narrow_poset(size: int, width: int = 3) -> Pairs:
    """Each element tops a random chain. One in three is also above one of the last 30."""
    draw = random.Random(size)
    pairs: Pairs = []
    tops = list(range(width))
    for new in range(width, size):
        chain = draw.randrange(width)
        pairs.append((tops[chain], new))
        tops[chain] = new
        if draw.randrange(3) == 0:
            pairs.append((draw.randrange(max(0, new - 30), new), new))
    return pairs


def write(file: Path, size: int, pairs: Pairs, is_directed: bool = False) -> Path:
    """Writes a DIMACS file, in which the vertices have random numbers."""
    names = random.Random(0).sample(range(1, size + 1), size)
    problem, line = ("sp", "a {} {} 1") if is_directed else ("edge", "e {} {}")
    lines = (line.format(names[a], names[b]) for a, b in pairs)
    file.write_text("\n".join([f"p {problem} {size} {len(pairs)}", *lines]))
    return file
