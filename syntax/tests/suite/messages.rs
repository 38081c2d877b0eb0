//! A snapshot of each message. Every text here has one fault, and must get one diagnostic.

use crate::harness::{report, whole_program};

macro_rules! messages {
    ($($name:ident: $text:expr,)*) => {$(
        #[test]
        fn $name() {
            let text: &str = &$text;
            assert_eq!(whole_program(text).diagnostics.len(), 1, "\n{}", report(text));
            insta::with_settings!({ omit_expression => true, prepend_module_to_snapshot => false }, {
                insta::assert_snapshot!(report(text));
            });
        }
    )*};
}

// Text.
messages! {
    foreign_sign: "formula f(x, y) = x == y",
    hash_comment: "# a note\nformula f = true",
    single_quotes: "word W = 'abba'",
    unknown_escape: r#"graph G = load("data\roads.gr")"#,
    unclosed_string: "graph G = load(\"roads.gr)\ncheck G |= true",
    unclosed_comment: "formula f = true\n/* a note\nformula g = f",
    unknown_character: "formula f(x) = E(x, x) @ true",
    backslash: r"formula f = \forall x. true",
    huge_number: "graph G = path(99999999999999999999)",
}

// Items.
messages! {
    stray_text: "this is a note\nformula f = true",
    misspelt_keyword: "formula f = true\nfromula g = f\nformula h = g",
    final_semicolon: "formula f = true;",
    extra_parenthesis: "formula f(x) = E(x, x))",
    leftover: "formula f(x) = E(x, x), true",
    equal_formulas: "formula f(x) = E(x, x) = true",
    missing_name: "formula = true",
    reserved_name: "formula count = true\nformula g = count",
    missing_equals: "formula f(x) E(x, x)",
    colon_for_equals: "formula f: true",
    parameters_without_parentheses: "formula f x y = E(x, y)",
    missing_parameter: "formula f(x, 3) = true",
    bare_import: "import other",
    missing_arity: "relation Red",
    zero_arity: "relation Flag/0",
    constants_without_comma: "constant s t",
    missing_structure: "check |= true",
    missing_models: "graph G {}\ncheck G true",
    equals_for_models: "graph G {}\ncheck G = true",
    missing_where: "graph G {}\nlist x G |= true",
    missing_invariant: "formula f = true\nassume f",
    missing_invariant_formula: "verify invariant on graphs",
    missing_on: "verify forall x. E(x, x) up to 4",
    missing_class: "verify true on",
    unknown_class: "verify true on forests",
    misspelt_class: "verify true on treewith(2)",
    singular_class: "verify true on poset",
    structure_as_class: "graph trees = path(3)\nverify true on trees",
    class_with_argument: "verify true on graphs(6)",
    class_without_width: "verify true on treewidth",
    empty_alphabet: "verify true on words(\"\")",
    alphabet_without_quotes: "verify true on words(a, b)",
    misspelt_invariant: "formula f = true\nassume invarient f",
    missing_range: "formula f = true\nverify invariant f",
    singular_range: "formula f = true\nverify invariant f on graph",
    find_without_bound: "find graph |= true",
}

// Formulas.
messages! {
    missing_operand: "formula f(x) = (E(x, x) & )",
    missing_last_operand: "formula f(x) = E(x, x) &\nformula g = true",
    missing_connective: "formula f(x) = E(x, x) E(x, x)",
    spelt_connective: "formula f(x) = E(x, x) implies true",
    unclosed_parenthesis: "formula f(x) = (E(x, x) & true\nformula g = true",
    unclosed_arguments: "formula f(x) = E(x, x & true",
    stray_in_arguments: "formula f(x) = E(x; x)",
    missing_argument: "formula f(x) = E(x, !x)",
    brackets_for_group: "formula f = [true]",
    missing_count: "formula f = exists>= x. true",
    missing_bound: "formula f = exists x in . true",
    missing_comma: "formula f(x) = E(x x)",
    parenthesis_for_dot: "formula f = forall x y (E(x, y))",
    colon_for_dot: "formula f = exists x: E(x, x)",
    comma_for_dot: "formula f = ∀x, E(x, x)",
    quantifier_without_body: "formula f = exists x",
    quantifier_without_variable: "formula f = exists . true",
    misspelt_quantifier: "formula f = exist x. E(x, x)",
    two_bounds: "formula f(X, Y) = exists x in X, y in Y. E(x, y)",
    reserved_variable: "formula f = exists count. E(count, count)",
    strict_count: "formula f = exists>2 x. true",
    counting_two: "formula f = exists>=2 x y. true",
    iff_chain: "formula f = true <-> true <-> true",
    equality_chain: "formula f(x, y, z) = x = y = z",
    not_in: "formula f(x, X) = x not in X",
    missing_term: "formula f(x) = x <",
    term_alone: "graph G {}\ncheck G |= 3",
    card_alone: "formula f(X) = card(X)",
    ordered_remainder: "formula f(X) = card(X) % 3 < 2",
    element_in_declaration: "formula f = E(0, 1)",
    too_deep: format!("formula f = {}true", "!".repeat(257)),
    too_many_distinct: format!("formula f(x) = distinct({})", "x, ".repeat(257)),
}

// Structures.
messages! {
    missing_definition: "graph G",
    equals_before_body: "graph G = { a -- b }",
    missing_source: "graph G =",
    unclosed_brace: "graph G { a -- b\ncheck G |= true",
    missing_statement: "graph G { (a, b) }",
    missing_end_of_edge: "graph G { a -- }",
    single_dash: "graph G { a - b }",
    reserved_element: "graph G { a -- list }",
    glued_element: "graph G { 1st -- b }",
    order_in_braces: "graph G { a b  order = {a, b} }",
    relation_in_brackets: "graph G { a  Red = [a] }",
    bare_relation_path: "structure S { R = load(r) }",
    open_range: "graph G { 0.. }",
    backward_range: "graph G { 9..0 }",
    directed_edge_in_graph: "graph G { a -> b -> c }",
    undirected_edge_in_poset: "poset P { a -- b }",
    edge_in_structure: "structure S { a -- b }",
    element_in_word: "word W = \"ab\" { c }",
    graph_source_of_word: "word W = path(3)",
    word_source_of_graph: "graph G = \"abba\"",
    edges_assigned: "graph G = path(2) { E = {(0, 1)} }",
    two_orders: "graph G { a  order = [a]  order = natural }",
    assigned_twice: "graph G { a  Red = {a}  Red = {} }",
    uneven_tuples: "structure S { a  R = {(a, a), (a, a, a)} }",
    unknown_source: "graph G = cylce(5)",
    source_without_arguments: "graph G = petersen",
    source_arity: "graph G = grid(3)",
    source_argument: "graph G = path(\"3\")",
    number_as_source: "graph G = union(3, path(2))",
    interpret_arity: "graph G = interpret(path(3), E, E)",
    interpret_sort: "formula d(X) = true\ngraph G = interpret(path(3), d, E)",
    interpret_literal: "graph G = interpret(path(3), 1, E)",
}

// Names and sorts.
messages! {
    near_by_case: "relation Reds/1, Red/1\nformula f(x) = red(x)",
    near_by_distance: "relation Red/1\nformula f(x) = Rde(x)",
    unknown_relation: "formula f(x) = Blue(x)",
    unknown_formula: "formula f = connected",
    free_variable: "formula f = E(x, x)",
    unknown_structure: "check Nowhere |= true",
    unknown_range: "formula f = true\nverify invariant f on digraphs",
    bare_element: "graph G { door -- roof }\ncheck G |= exists x. E(x, roof)",
    bare_member: "graph G { roof }\ncheck G |= card({roof}) = 1",
    declared_twice: "formula f = true\nformula f = false\nformula g = f",
    relation_and_formula: "graph G { Red = {} }\nformula Red(x) = true",
    built_in_name: "graph E = empty(3)\ncheck E |= exists x. E(x, x)",
    parameter_twice: "formula f(x, x) = true",
    imported_twice: "import \"a\" import \"b\"\nformula g = f\n=== a\nformula f = true\n=== b\nformula f = false",
    imported_arities: "import \"a\" import \"b\"\nformula g(x) = R(x)\n=== a\nrelation R/1\n=== b\nrelation R/2",
    two_arities: "relation R/3\nstructure S { a  R = {(a, a)} }",
    relation_arity: "relation R/3\nformula f(x) = R(x, x)",
    call_arity: "formula f(x, Y) = true\nformula g = f",
    succ_arity: "formula f(x) = succ(x)",
    distinct_arity: "formula f(x) = distinct(x)",
    set_as_edge_set: "formula f(F, x) = F(x, x)",
    edge_set_arity: "formula f(edges F, x) = F(x, x, x)",
    element_as_set: "formula f = exists s x. x in s & s(x)",
    element_as_edge: "formula f(x, e) = inc(x, e)",
    mixed_equality: "formula f(x, X) = x = X",
    backward_membership: "formula f(x, X) = X in x",
    membership_of_sets: "formula f(X, Y) = X in Y",
    backward_incidence: "formula f(x, edge e) = inc(e, x)",
    variable_as_formula: "formula f(x) = x",
    formula_as_structure: "formula f = true\ncheck f |= true",
    counting_sets: "formula f = exists>=2 X. true",
    bound_against_word: "formula f(edges F) = exists edges H in F. true",
    minimize_element: "graph G {}\nminimize x where G |= card(x) > 1",
    formula_cycle: "formula f = !g\nformula g = h\nformula h = f",
    structure_cycle: "graph G = union(G, path(2))",
    missing_relation: "relation Red/1\ngraph G {}\nformula f = exists x. Red(x)\ncheck G |= f",
    missing_constant: "constant s\ngraph G {}\ncheck G |= s = s",
    missing_edges: "word W = \"ab\"\ncount edge e where W |= true",
    missing_edges_of_poset: "poset P {}\ncheck P |= exists x. E(x, x)",
    missing_partial_order: "graph G {}\ncheck G |= exists x. Leq(x, x)",
    missing_letter: "graph G {}\ncheck G |= exists x. P_a(x)",
    missing_in_nested_source: "relation Red/1\ngraph G = interpret(path(3), Red, E)",
    missing_arity_of_import: "import \"a\"\nstructure S { a  R = {a} }\ncheck S |= f\n=== a\nrelation R/2\nformula f = exists x. R(x, x)",
}

// The order.
messages! {
    unchecked_call: "graph G = cycle(4)\nformula first(x) = !exists y. y < x\nformula f = exists x. first(x)\ncheck G |= f",
    unchecked_direct: "digraph D {\n    a -> b\n}\nlist x, edge e where D |= exists y. succ(x, y) & inc(y, e)",
    unchecked_interpret: "graph G { a -- b }\nformula d(x) = x <= x\nformula a(x, y) = x < y\ngraph H = interpret(G, d, a)",
    unchecked_sentence: "formula f = exists x y. x < y & E(x, y)",
}

// Other notations. `notation.txt` has more.
messages! {
    latex: r"formula f = $\forall x\, \exists y\, (E(x, y) \wedge x \neq y)$",
    latex_with_ambiguous_sign: r"formula f(X, Y) = X \subset Y",
    latex_with_tilde: r"formula f = \forall x~E(x, x)",
    latex_without_counterpart: r"formula f = \forall x\, \Box E(x, x)",
    several_foreign_signs: r"formula f(x) = ~E(x, x) /\ x == x",
    ambiguous_sign: "formula f(X, Y) = X ⊂ Y",
    invisible_character: "formula f = true\u{200b}",
    infix_adjacency: "formula f(x, y) = x ~ y",
    function_symbol: "formula f(x, y) = g(x) = y",
    distance_without_import: "formula f(x, y) = dist(x, y) < 3",
    percent_comment: "formula f = true\n% we check a graph\nformula g = f",
    leading_for: "for n in 3..5:\n  check cycle(n) |= true",
    balanced_braces: "formula f(x) = x in {x -> x}",
    juxtaposed_arguments: "formula f(x, y) = Exy & Eyx",
    number_without_nat: "formula f(k, X) = card(X) <= k",
    number_and_element: "formula f(k, X) = card(X) <= k & k in X",
    near_name_of_other_arity: "formula leaf(x) = true\nformula f(x) = leef(x, x)",
    near_name_with_other_digits: "formula k4_minor = true\nformula f = k3_minor",
}

// Quantifiers without a dot.
messages! {
    variables_without_commas: "formula f = ∀x y E(x, y)",
    late_use: "formula f = ∀x E(x, x) → E(x, x)",
    late_uses: "formula f = ∃x ∃y E(x, y) ∧ E(y, x) → false",
    late_use_beyond_parenthesis: "formula f = (∀x E(x, x)) → E(x, x)",
    late_use_with_hidden_variable: "formula f(x) = ∀x ∃y E(x, y) ∧ E(x, y)",
    count_without_parentheses: "formula f(k: nat) = exists>=k + 1 x. true",
}

// Sets, numbers and closures.
messages! {
    unclosed_size: "formula f(X) = |X <= 3",
    missing_set_operand: "formula f(X) = X = X ∪",
    range_as_index_of_use: "formula f = exists x[3]. true",
    other_sort_after_colon: "formula f(k: int) = true",
    size_as_quantity: "formula f(X) = exists>=(|X|) x. true",
    product_of_sizes: "formula f(X, Y) = |X| * |Y| = 4",
    sets_and_numbers: "formula f(X, Y) = X ∪ Y + 1 = X",
    unknown_number: "formula f(X) = |X| = k",
    relation_as_number: "relation Red/1\nformula f(X) = |X| = Red",
    huge_quantity: "formula f(X) = |X| = 99999999999999999999",
    number_as_element: "formula f(k: nat) = E(k, k)",
    range_as_set: "formula f = exists X subset 1..3. true",
    tuples_in_set: "formula f(X) = X = {(x, y) | E(x, y)}",
    set_of_sets: "formula f(X) = X = {Y | true}",
    member_twice: "graph G { R = {(x, x) | true} }",
    edges_in_relation: "graph G { R = {edge e | true} }",
    mixed_sets: "formula f(X, edges F) = X ∪ F = X",
    family_of_numbers: "formula f = exists i[1..2] in 1..3. true",
    family_without_index: "formula f = exists x[1..2]. E(x, x[1])",
    index_without_family: "formula f(x) = E(x[1], x)",
    unknown_family: "formula f(y) = E(x[1], y)",
    element_for_family: "formula g(x[1..2]) = true\nformula f(y) = g(y)",
    counting_a_family: "formula f = exists>=2 x[1..2]. true",
    closure_of_ternary: "relation R/3\nformula f(x) = R*(x, x, x)",
    definition_cycle: "graph G { Up = {x | x in Down}  Down = {x | x in Up} }",
}

// The ends of commands.
messages! {
    unknown_expectation: "check path(2) |= true expect yes",
    misspelt_expectation: "find graph up to 2 |= true expect nome",
    missing_expectation: "check path(2) |= true expect",
    clauses_in_wrong_order: "check path(n) |= true expect true for n in 1..2",
    two_expectations: "check path(2) |= true expect true expect true",
    repetition_without_range: "check path(n) |= true for n in 3",
    too_many_structures: format!("graph G {{}}\ncheck A |= true for A in {}G", "G, ".repeat(256)),
    structure_as_element: "graph G {}\ncheck A |= E(A, A) for A in G",
    range_with_two_variables: "minimize edges F in 1..3 where path(2) |= true",
    minimize_family: "minimize X[1..2] where path(2) |= true",
    claim_without_number: "formula f(k: nat) = true\nverify invariant f on graphs",
    claim_with_number: "formula f = true\nverify invariant f(3) on graphs",
}
