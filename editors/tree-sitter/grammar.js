// The Ordo language for tree-sitter. After a change, run ./generate.

const commaSeparated = (item) => seq(item, repeat(seq(",", item)));
const list = (item) => optional(seq(commaSeparated(item), optional(",")));
const parenthesised = (item) => seq("(", list(item), ")");
const upTo = ($) => optional(seq("up", "to", $._term));
const arrows = ["->", "=>", "→", "⇒", "⟹"];

const infix = (operand, level, group, ...signs) =>
  group(level, seq(field("left", operand), field("operator", signs.length > 1 ? choice(...signs) : signs[0]), field("right", operand)));

// A word such as "for" or "union" is a keyword only where the grammar allows that keyword, and a name elsewhere.
module.exports = grammar({
  name: "ordo",
  word: ($) => $.identifier,
  extras: ($) => [/[\s\p{Zs}\uFEFF]/, $.comment, $.doc_comment],

  // The parser follows both readings until one fails.
  conflicts: ($) => [
    // `∀x y` goes on as `∀x y. φ` or as `∀x y = x`.
    [$._binders, $._binders_with_commas],
    // `(a)` is a formula, or the start of `(a) = b`.
    [$.sentence, $._term],
    // `a*(b` goes on as the closure `a*(b, c)` or as the product `a*(b + 1)`.
    [$._callee, $._term],
  ],

  rules: {
    source_file: ($) => repeat($._item),

    _item: ($) =>
      choice(
        $.import,
        $.relations,
        $.constants,
        $.structure,
        $.formula,
        $.check,
        $.query,
        $.verify,
        $.assume,
        $.find,
        $.distinguish,
      ),

    import: ($) => seq("import", $.string),
    relations: ($) => seq("relation", $.relation, repeat(seq(optional(","), $.relation))),
    relation: ($) => seq(field("name", $.identifier), "/", $.number),
    constants: ($) => seq("constant", $.identifier, repeat(seq(optional(","), $.identifier))),

    structure: ($) =>
      seq($.kind, field("name", $.identifier), choice($.body, seq("=", field("source", $._source), optional($.body)))),
    kind: () => choice("graph", "digraph", "poset", "structure", "word"),
    _source: ($) => choice($.source, $._element),
    source: ($) => seq(field("name", $.identifier), parenthesised(choice($.source, $.option, $._term))),
    option: ($) => seq(field("name", $.identifier), "=", choice($._element, $.boolean)),

    // White space separates statements, so a body has no operators that are words: `a union b` is three elements.
    body: ($) => seq("{", repeat(choice($.path, alias($.element_range, $.range), $.assignment, ",", ";")), "}"),
    path: ($) => seq($._element, repeat(seq(choice("--", ...arrows), $._element))),
    element_range: ($) => seq($.number, "..", $._range_end),
    _range_end: ($) => choice($.number, $.parenthesised, alias($.range_operation, $.operation)),
    range_operation: ($) =>
      choice(infix($._range_end, 2, prec.left, "*", "/", "%"), infix($._range_end, 1, prec.left, "+", "-")),
    assignment: ($) => seq(field("name", $.identifier), "=", choice($.source, $.sequence, $._assigned)),
    _assigned: ($) => choice($._element, $._set, $.parenthesised, alias($.assigned_operation, $.operation)),
    assigned_operation: ($) => choice(infix($._assigned, 2, prec.left, "∩"), infix($._assigned, 1, prec.left, "∪", "\\")),
    sequence: ($) => seq("[", list($._element), "]"),

    formula: ($) => seq("formula", field("name", $.identifier), optional($.parameters), "=", field("body", $._formula)),
    parameters: ($) => seq("(", optional(seq($._parameter, repeat(seq(optional(","), $._parameter)))), ")"),
    _parameter: ($) => choice($.binder, alias($.number_binder, $.binder)),
    number_binder: ($) => seq(field("name", $.identifier), ":", "nat"),
    binder: ($) => seq(optional(choice("edge", "edges")), field("name", $.identifier), optional(seq("[", $.range, "]"))),
    _binders: ($) => seq($.binder, repeat(seq(optional(","), $.binder))),
    _binders_with_commas: ($) => commaSeparated($.binder),
    _bound: ($) => seq($._membership, choice($._term, $.range)),

    check: ($) => seq(choice("check", "assert"), field("structure", $._source), $._models, optional($._clauses)),
    query: ($) =>
      seq(
        choice("list", "count", "minimize", "maximize"),
        $._binders,
        optional($._bound),
        "where",
        field("structure", $._source),
        $._models,
        optional($._clauses),
      ),
    verify: ($) =>
      seq(
        "verify",
        choice(
          seq($._invariant, "on", choice("graphs", "structures", field("structure", $._source))),
          seq(field("body", $._formula), "on", $.class),
        ),
        upTo($),
        optional($._clauses),
      ),
    class: ($) =>
      choice(
        "graphs",
        "digraphs",
        "posets",
        "structures",
        "trees",
        seq("words", optional(seq("(", $.string, ")"))),
        seq(choice("pathwidth", "treewidth", "cliquewidth"), "(", $._term, ")"),
      ),
    assume: ($) => seq("assume", $._invariant),
    find: ($) => seq("find", $.kind, upTo($), $._models, optional($._clauses)),
    distinguish: ($) =>
      seq("distinguish", field("structure", $._source), field("structure", $._source), upTo($), optional($._clauses)),
    _invariant: ($) => seq("invariant", field("formula", choice($.identifier, $.call))),
    _models: ($) => seq(choice("|=", "⊨"), field("body", $._formula)),
    _clauses: ($) => choice($.expectation, seq(repeat1($.cases), optional($.expectation))),
    cases: ($) =>
      seq("for", field("name", $.identifier), choice("in", "∈"), choice($.range, commaSeparated($._case))),
    _case: ($) => field("structure", $._source),
    expectation: ($) => seq("expect", choice($.boolean, $.outcome, $._term)),
    outcome: () => choice("none", "proved", "bounded", "refuted"),

    _formula: ($) =>
      choice(
        $.binary,
        $.negation,
        $.quantified,
        alias($.dotless, $.quantified),
        $.group,
        $.call,
        $.closure,
        $.comparison,
        $.boolean,
        $.sentence,
      ),
    binary: ($) =>
      choice(
        infix($._formula, 4, prec.left, "&", "&&", "and", "∧"),
        infix($._formula, 3, prec.left, "|", "||", "or", "∨"),
        infix($._formula, 2, prec.right, ...arrows),
        infix($._formula, 1, prec.left, "<->", "<=>", "↔", "⇔", "⟺"),
      ),
    negation: ($) => prec(5, seq(choice("!", "not", "¬"), $._formula)),
    // With a dot, a quantifier reaches as far to the right as it can. Without one, it binds as tightly as a negation.
    quantified: ($) => prec.right(seq($.quantifier, $._binders, optional($._bound), ".", field("body", $._formula))),
    dotless: ($) => prec(5, seq(choice($._prefix, seq("(", $._prefix, ")")), field("body", $._formula))),
    _prefix: ($) => seq($.quantifier, $._binders_with_commas, optional($._bound)),
    quantifier: ($) =>
      choice("forall", "∀", "∄", seq(choice("exists", "∃"), optional(choice("!", seq($._comparator, $._quantity))))),
    _quantity: ($) => choice($.number, $.identifier, $.parenthesised),
    group: ($) => seq("(", $._formula, ")"),
    call: ($) => seq(choice($._callee, "inc", "distinct"), parenthesised($._term)),
    closure: ($) => seq($._callee, field("operator", choice("*", "+")), "(", $._term, ",", list($._term), ")"),
    _callee: ($) => choice(field("name", $.identifier), $.indexed, "succ", $._set, $.parenthesised),
    sentence: ($) => $.identifier,
    comparison: ($) => seq($._term, repeat1(seq(choice($._comparator, $._membership), $._term))),
    _comparator: () => choice("=", "!=", "≠", "<", "<=", "≤", ">", ">=", "≥"),
    _membership: () => choice("in", "∈", "notin", "∉", "subset", "⊆", "⊊"),

    // Elements, sets and numbers share one grammar, since a name may be any of them.
    _term: ($) => choice($.identifier, $.number, $.string, $.indexed, $._set, $.cardinality, $.operation, $.parenthesised),
    indexed: ($) => seq(field("name", $.identifier), "[", choice($._term, $.range), "]"),
    range: ($) => seq($._term, "..", $._term),
    cardinality: ($) => choice(seq("card", "(", $._term, ")"), seq("|", $._term, "|")),
    operation: ($) =>
      choice(
        infix($._term, 2, prec.left, "*", "/", "%", "∩", "inter"),
        infix($._term, 1, prec.left, "+", "-", "∪", "union", "\\", "minus"),
      ),
    parenthesised: ($) => seq("(", $._term, ")"),
    _set: ($) => choice($.set, $.comprehension, $.empty_set),
    set: ($) => seq("{", list(choice($._term, $.tuple)), "}"),
    tuple: ($) => seq("(", $._term, ",", list($._term), ")"),
    comprehension: ($) => seq("{", $._members, choice("|", ":"), field("body", $._formula), "}"),
    _members: ($) => choice(seq(alias($.single_binder, $.binder), optional($._bound)), $.tuple),
    single_binder: ($) => seq(optional("edge"), field("name", $.identifier)),
    _element: ($) => choice($.identifier, $.number, $.string),

    empty_set: () => "∅",
    boolean: () => choice("true", "false", "⊤", "⊥"),
    identifier: () => /[_\p{XID_Start}][\p{XID_Continue}₀-₉]*'*/,
    number: () => /[0-9]+/,
    string: () => /"([^"\\\r\n]|\\.)*"/,
    doc_comment: () => token(prec(1, /\/\/\/[^\r\n]*/)),
    comment: () => token(choice(/\/\/[^\r\n]*/, /\/\*([^*]|\*+[^*/])*\*+\//)),
  },
});
