#!/usr/bin/env python3
"""Times closures on irregular input: beside DuckDB's recursive SQL, and as the input grows.

The graphs and the method are those of networks.py.
"""

from networks import on_graphs
from queries import Query

STEPS = """formula cubic(x) = exists=3 y. E(x, y)
formula degree_rises(x, y) = E(x, y) & |{z | E(x, z)}| < |{z | E(y, z)}|
"""


def reached(arcs: str) -> tuple[str]:
    return (
        f"""WITH RECURSIVE arcs AS MATERIALIZED ({arcs}),
            seen(v) AS (SELECT v FROM degrees WHERE d = 3
                        UNION SELECT y FROM seen JOIN arcs ON x = v)
            SELECT count(*) FROM seen""",
    )


COMPARED = [
    Query(
        "reached from a vertex of degree 3",
        STEPS + "count y where G |= exists x. cubic(x) & E*(x, y)",
        reached("FROM e"),
    ),
    Query(
        "the same, with rising degrees",
        STEPS + "count y where G |= exists x. cubic(x) & degree_rises*(x, y)",
        reached("""SELECT x, y FROM e JOIN degrees a ON a.v = x
                   JOIN degrees b ON b.v = y WHERE a.d < b.d"""),
    ),
]

GROWING = [
    *COMPARED,
    Query("pairs that a path joins", "count x y where G |= E*(x, y)"),
    Query("on a cycle of steps", STEPS + "count x where G |= degree_rises+(x, x)"),
]


if __name__ == "__main__":
    on_graphs(__doc__, COMPARED, GROWING)
