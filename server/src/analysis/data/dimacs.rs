//! DIMACS (`p edge n m`, then `e u v` or `a u v weight`) and PACE (`p tw n m`, then `u v`).

use ordo_engine::Exhausted;

use super::{DataError, Elements, Line, Table};
use crate::analysis::wording::{counted, quoted};

const ENDINGS: [&str; 4] = ["col", "clq", "gr", "dimacs"];

/// Problems that share the header's shape but whose lines are not edges.
const NOT_GRAPHS: [&str; 4] = ["cnf", "wcnf", "sat", "hs"];

pub(super) struct Header<'a> {
    pub(super) line: Line<'a>,
    pub(super) vertices: u64,
    edges: u64,
}

fn is_comment(line: &Line) -> bool {
    line.text.starts_with(['c', '#', '%'])
}

/// The header, if the file is in one of these formats.
pub(super) fn header<'a>(
    mut lines: impl Iterator<Item = Result<Line<'a>, Exhausted>>,
    ending: &str,
) -> Result<Option<Header<'a>>, DataError> {
    const EXPECTED: &str =
        "expected a header such as `p edge VERTICES EDGES` or `p tw VERTICES EDGES`";
    let promised = ENDINGS.contains(&ending);
    let Some(line) = lines
        .find(|line| !line.is_ok_and(|line| is_comment(&line)))
        .transpose()?
    else {
        return if promised {
            Err(DataError::Content(None, EXPECTED.into()))
        } else {
            Ok(None)
        };
    };
    let is_number = |field: &str| field.bytes().all(|byte| byte.is_ascii_digit());
    match line.text.split_whitespace().take(5).collect::<Vec<_>>()[..] {
        ["p", problem, _, _, ..] if NOT_GRAPHS.contains(&problem) => {
            Err(line.fault(format!("a `p {problem}` file does not hold a graph")))
        }
        ["p", problem, vertices, edges]
            if !is_number(problem) && is_number(vertices) && is_number(edges) =>
        {
            // A number too long to parse is past every limit.
            let [vertices, edges] =
                [vertices, edges].map(|digits| digits.parse().unwrap_or(u64::MAX));
            Ok(Some(Header {
                line,
                vertices,
                edges,
            }))
        }
        ["p", "edge" | "edges" | "col" | "tw" | "sp", ..] => Err(line.fault(EXPECTED)),
        ["e", from, to] if is_number(from) && is_number(to) => Err(line.fault(EXPECTED)),
        _ if promised => Err(line.fault(EXPECTED)),
        _ => Ok(None),
    }
}

pub(super) fn edges<'a>(
    header: &Header,
    lines: impl Iterator<Item = Result<Line<'a>, Exhausted>>,
    elements: Elements,
) -> Result<Table, DataError> {
    let mut table = Table {
        arity: 2,
        ..Table::default()
    };
    let mut directed = None;
    for line in lines {
        let line = line?;
        if line.number <= header.line.number || is_comment(&line) {
            continue;
        }
        let mut fields = line.text.split_whitespace();
        let (is_arc, ends) = match [(); 4].map(|()| fields.next()) {
            [Some("n"), ..] => continue,
            [Some("p"), ..] => return Err(line.fault("a second header")),
            [Some(mark @ ("e" | "a")), Some(from), Some(to), _] => (mark == "a", [from, to]),
            [Some(from), Some(to), None, _] if !matches!(from, "e" | "a") => (false, [from, to]),
            _ => {
                let found = quoted(line.text);
                return Err(line.fault(format!(
                    "expected an edge such as `e 1 2` or `1 2`, found {found}"
                )));
            }
        };
        if *directed.get_or_insert(is_arc) != is_arc {
            return Err(line.fault("the file mixes arcs (`a`) and edges"));
        }
        for end in ends {
            let name = end.trim_start_matches(['0', '+']);
            if !end
                .parse()
                .is_ok_and(|vertex| (1..=header.vertices).contains(&vertex))
            {
                let (found, last) = (quoted(end), header.vertices);
                return Err(line.fault(format!(
                    "{found} is not a vertex: the header numbers them 1 to {last}"
                )));
            }
            table
                .cells
                .push(elements(name).map_err(|error| line.refused(error))?);
        }
    }
    table.undirected = directed != Some(true);
    let found = table.cells.len() / 2;
    let mismatch = format!(
        "the header promises {}, and the file has {found}",
        counted(header.edges, "edge")
    );
    if (found as u64) < header.edges {
        return Err(header.line.fault(format!("{mismatch}; is it cut short?")));
    } else if found as u64 > header.edges {
        table.notes.push(mismatch);
    }
    Ok(table)
}
