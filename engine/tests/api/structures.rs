//! Families, operations, posets, words and the rules of each kind.

use ordo_engine::{Budget, Builder, Error, Family, Kind, Structure};

use crate::{family, graph};

/// The elements, and the tuples of the first relation.
fn sizes(structure: &Structure) -> (usize, usize) {
    (structure.size(), structure.relations().next().unwrap().2)
}

/// The body of a declaration.
fn body(structure: &Structure) -> String {
    let declaration = structure.declaration("A");
    let (_, rest) = declaration.split_once("{ ").unwrap();
    rest.strip_suffix(" }").unwrap().into()
}

fn built(builder: Result<Builder, Error>) -> String {
    body(&builder.unwrap().finish().unwrap())
}

#[test]
fn families_have_their_sizes() {
    let tree = Family::Tree {
        branching: 3,
        size: 11,
    };
    for (member, elements, edges) in [
        (Family::Path(0), 0, 0),
        (Family::Path(1), 1, 0),
        (Family::Path(5), 5, 4),
        (Family::Cycle(2), 2, 1),
        (Family::Cycle(5), 5, 5),
        (Family::Complete(6), 6, 15),
        (Family::Empty(4), 4, 0),
        (Family::Star(0), 1, 0),
        (Family::Star(7), 8, 7),
        (Family::Bipartite(3, 4), 7, 12),
        (Family::Bipartite(0, 4), 4, 0),
        (Family::Grid(3, 4), 12, 17),
        (Family::Grid(0, 4), 0, 0),
        (Family::Hypercube(0), 1, 0),
        (Family::Hypercube(4), 16, 32),
        (tree, 11, 10),
        (Family::Petersen, 10, 15),
    ] {
        assert_eq!(sizes(&graph(member)), (elements, 2 * edges), "{member:?}");
    }
}

#[test]
fn edges_point_upwards_but_for_the_last_of_a_cycle() {
    let digraph = |member| body(&family(Kind::Digraph, member));
    assert_eq!(digraph(Family::Cycle(3)), "0..2; 0 -> 1; 1 -> 2; 2 -> 0");
    assert_eq!(digraph(Family::Star(2)), "0..2; 0 -> 1; 0 -> 2");
    assert_eq!(digraph(Family::Bipartite(2, 1)), "0..2; 0 -> 2; 1 -> 2");
    let square = "0..3; 0 -> 1; 0 -> 2; 1 -> 3; 2 -> 3";
    assert_eq!(digraph(Family::Grid(2, 2)), square);
    assert_eq!(digraph(Family::Hypercube(2)), square);
    let plain = family(Kind::Structure, Family::Path(2));
    assert_eq!(body(&plain), "0..1; E = {(0, 1), (1, 0)}");
}

#[test]
fn a_random_graph_never_changes() {
    let random = |size, edges, seed| Family::Random { size, edges, seed };
    assert_eq!(
        body(&graph(random(8, 6, 42))),
        "0..7; 0 -- 2; 0 -- 3; 0 -- 4; 2 -- 4; 2 -- 6; 3 -- 7"
    );
    assert_eq!(sizes(&graph(random(9, 36, 1))), (9, 72));
    assert_eq!(sizes(&graph(random(0, 0, 1))), (0, 0));
    let budget = Budget::default();
    let crowded = Builder::family(Kind::Graph, random(4, 7, 1), &budget);
    assert!(matches!(crowded, Err(Error::InvalidStructure(_))));
}

#[test]
fn union_join_and_complement() {
    let budget = Budget::default();
    let path = |kind, size| Builder::family(kind, Family::Path(size), &budget).unwrap();
    let union = path(Kind::Graph, 2).union(path(Kind::Graph, 3));
    assert_eq!(built(union), "0..4; 0 -- 1; 2 -- 3; 3 -- 4");
    let join = path(Kind::Digraph, 2).join(path(Kind::Digraph, 1));
    assert_eq!(built(join), "0..2; 0 -> 1; 0 -> 2; 1 -> 2");
    let complement = |kind, size| built(path(kind, size).complement());
    assert_eq!(complement(Kind::Graph, 4), "0..3; 0 -- 2; 0 -- 3; 1 -- 3");
    assert_eq!(
        complement(Kind::Digraph, 3),
        "0..2; 0 -> 2; 1 -> 0; 2 -> 0; 2 -> 1"
    );
}

#[test]
fn clique_width_expressions() {
    let budget = Budget::default();
    let node = |label| Builder::node(Kind::Digraph, label, &budget).unwrap();
    let mut pair = node(1).union(node(2)).unwrap();
    pair.connect(2, 1).unwrap();
    pair.relabel(2, 1);
    let unlabelled = Builder::family(Kind::Digraph, Family::Empty(1), &budget).unwrap();
    let mut all = pair.union(unlabelled).unwrap().union(node(2)).unwrap();
    all.connect(1, 2).unwrap();
    all.connect(2, 2).unwrap();
    assert_eq!(built(Ok(all)), "0..3; 0 -> 3; 1 -> 0; 1 -> 3");
}

#[test]
fn a_change_of_kind_keeps_the_edges() {
    let budget = Budget::default();
    let both_ways = Builder::from_edges(Kind::Digraph, &graph(Family::Path(2)), &budget);
    assert_eq!(built(both_ways), "0..1; 0 -> 1; 1 -> 0");
    let looped = family(Kind::Digraph, Family::Cycle(1));
    assert_eq!(
        built(Builder::from_edges(Kind::Graph, &looped, &budget)),
        "0"
    );
    let chain = family(Kind::Poset, Family::Path(3));
    let comparable = Builder::from_edges(Kind::Graph, &chain, &budget);
    assert_eq!(built(comparable), "0..2; 0 -- 1; 0 -- 2; 1 -- 2");
}

#[test]
fn a_poset_is_the_closure_of_its_edges() {
    let poset = |member| family(Kind::Poset, member);
    assert_eq!(sizes(&poset(Family::Path(10))), (10, 55));
    assert_eq!(sizes(&poset(Family::Hypercube(4))), (16, 81));
    assert_eq!(sizes(&poset(Family::Grid(3, 4))), (12, 60));
    assert_eq!(body(&poset(Family::Complete(3))), "0..2; 0 -> 1; 1 -> 2");
}

#[test]
fn a_cycle_in_a_poset_is_shown() {
    let budget = Budget::default();
    let fault = |size| {
        let cycle = Builder::family(Kind::Poset, Family::Cycle(size), &budget).unwrap();
        cycle.finish().unwrap_err().to_string()
    };
    assert!(fault(3).ends_with("`0 -> 1 -> 2 -> 0`"));
    assert!(fault(100).ends_with("`0 -> 1 -> 2 -> 3 -> 4 -> 5 -> … -> 0`"));
}

#[test]
fn a_word_has_a_relation_for_each_letter() {
    let budget = Budget::default();
    let word = Builder::word("aé", 2, &budget).unwrap().finish().unwrap();
    assert_eq!(word.declaration("A"), "word A = \"aéaé\"");
    assert_eq!(
        built(Builder::from_structure(Kind::Structure, &word, &budget)),
        "0..3; P_a = {0, 2}; P_é = {1, 3}; order = [0, 1, 2, 3]"
    );
}

#[test]
fn a_word_is_written_as_a_string_if_one_spells_it() -> Result<(), Error> {
    let budget = Budget::default();
    let with_first_in = |name| {
        let mut word = Builder::word("a\"", 1, &budget)?;
        word.set_relation(name, 1, &[word.element("0").unwrap()])?;
        Ok::<_, Error>(word.finish()?.declaration("A"))
    };
    assert_eq!(with_first_in("Red")?, r#"word A = "a\"" { Red = {0} }"#);
    assert!(with_first_in("P_b")?.starts_with("structure A { 0..1;"));
    Ok(())
}

#[test]
fn names_relations_constants_and_orders() -> Result<(), Error> {
    let budget = Budget::default();
    let mut builder = Builder::new(Kind::Structure, &budget);
    builder.add_numbers(7..=8)?;
    let (seven, padded) = (builder.add_element("7")?, builder.add_element("07")?);
    let eight = builder.element("8").unwrap();
    let triples = [[eight, seven, padded], [seven; 3], [eight, seven, padded]];
    builder.set_relation("R", 3, triples.as_flattened())?;
    builder.set_constant("s", padded);
    builder.set_order(&[padded, eight, seven])?;
    assert_eq!(
        body(&builder.finish()?),
        r#"7 8 "07"; R = {(7, 7, 7), (8, 7, "07")}; s = "07"; order = ["07", 8, 7]"#
    );
    Ok(())
}

#[test]
fn the_rules_of_a_kind_are_kept() {
    let budget = Budget::default();
    let mut graph = Builder::family(Kind::Graph, Family::Path(2), &budget).unwrap();
    let [a, b] = ["0", "1"].map(|name| graph.element(name).unwrap());
    for refused in [
        graph.add_edge(a, a),
        graph.set_relation("E", 2, &[a, b]),
        graph.set_order(&[a]),
        graph.set_order(&[a, b, a]),
    ] {
        assert!(matches!(refused, Err(Error::InvalidStructure(_))));
    }
    graph.set_natural_order();
    graph.add_element("late").unwrap();
    assert!(matches!(graph.finish(), Err(Error::InvalidStructure(_))));
}

#[test]
fn absurd_sizes_are_refused_before_any_memory_is_taken() {
    let budget = Budget::default().with_memory(1 << 10);
    let family = |member| Builder::family(Kind::Graph, member, &budget);
    let empty = || family(Family::Empty(30_000_000)).unwrap();
    let random = Family::Random {
        size: 1_000_000,
        edges: 1 << 36,
        seed: 0,
    };
    for refused in [
        family(Family::Path(u64::MAX)),
        family(Family::Star(u64::MAX)),
        family(Family::Grid(u64::MAX, u64::MAX)),
        family(Family::Hypercube(u64::MAX)),
        family(Family::Complete(1_000_000)),
        family(Family::Bipartite(1_000_000, 1_000_000)),
        family(random),
        empty().union(empty()),
        empty().complement(),
        empty().join(family(Family::Empty(10)).unwrap()),
        Builder::word("ab", u64::MAX, &budget),
    ] {
        let fault = refused.err();
        assert!(matches!(fault, Some(Error::Limit(_))), "{fault:?}");
    }
    let numbers = Builder::new(Kind::Graph, &budget).add_numbers(0..=u64::MAX);
    assert!(matches!(numbers, Err(Error::Limit(_))));
}
