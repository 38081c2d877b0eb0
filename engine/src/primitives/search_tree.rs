//! A depth-first search of an undirected graph, which finds its cut vertices (Hopcroft and Tarjan).

/// An edge of the search's forest.
pub(crate) struct TreeEdge {
    pub(crate) parent: usize,
    pub(crate) child: usize,
    /// Whether only the parent joins the child's subtree to the rest of the graph.
    pub(crate) separates: bool,
}

/// The forest of a search from each of the `roots` that an earlier one has not reached. An edge comes after all
/// those below it.
pub(crate) fn search_tree<I: Iterator<Item = usize>>(
    size: usize,
    roots: impl Iterator<Item = usize>,
    neighbours: impl Fn(usize) -> I,
) -> Vec<TreeEdge> {
    // The depth of each vertex from 1 on, and the least that an edge from its subtree leads to.
    let (mut depths, mut lows, mut edges) = (vec![0; size], vec![usize::MAX; size], Vec::new());
    for root in roots {
        let mut path = Vec::from_iter((depths[root] == 0).then(|| (root, neighbours(root))));
        depths[root] = depths[root].max(1);
        while let Some((vertex, rest)) = path.last_mut() {
            let vertex = *vertex;
            match rest.next() {
                Some(next) if depths[next] > 0 => lows[vertex] = lows[vertex].min(depths[next]),
                Some(next) => {
                    depths[next] = depths[vertex] + 1;
                    path.push((next, neighbours(next)));
                }
                None => {
                    path.pop();
                    if let Some(&(parent, _)) = path.last() {
                        lows[parent] = lows[parent].min(lows[vertex]);
                        edges.push(TreeEdge {
                            parent,
                            child: vertex,
                            separates: lows[vertex] >= depths[parent],
                        });
                    }
                }
            }
        }
    }
    edges
}
