// The Ordo language for tree-sitter. After a change, run ./generate.

const list = (item) => optional(seq(item, repeat(seq(",", item)), optional(",")));
const parenthesised = (item) => seq("(", list(item), ")");
const bound = ($) => optional(seq("up", "to", $.number));

const connective = ($, level, group, ...signs) =>
  group(level, seq(field("left", $._formula), field("operator", choice(...signs)), field("right", $._formula)));

module.exports = grammar({
  name: "ordo",
  word: ($) => $.identifier,
  extras: ($) => [/[\s\p{Zs}\uFEFF]/, $.comment, $.doc_comment],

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
    _source: ($) => choice($.source, $.identifier, $.number, $.string),
    source: ($) => seq(field("name", $.identifier), parenthesised(choice($._source, $.option))),
    option: ($) => seq(field("name", $.identifier), "=", choice($.identifier, $.number, $.string, $.boolean)),
    body: ($) => seq("{", repeat(choice($.path, $.range, $.assignment, ",", ";")), "}"),
    path: ($) => seq($._term, repeat(seq(choice("--", "->", "=>", "→"), $._term))),
    range: ($) => seq($.number, "..", $.number),
    assignment: ($) => seq(field("name", $.identifier), "=", choice($._source, $.set, $.sequence)),
    sequence: ($) => seq("[", list($._term), "]"),
    set: ($) => seq("{", list(choice($._term, $.tuple)), "}"),
    tuple: ($) => parenthesised($._term),

    formula: ($) => seq("formula", field("name", $.identifier), optional($.parameters), "=", field("body", $._formula)),
    parameters: ($) => seq("(", optional($._binders), ")"),
    _binders: ($) => seq($.binder, repeat(seq(optional(","), $.binder))),
    binder: ($) => seq(optional(choice("edge", "edges")), field("name", $.identifier)),

    check: ($) => seq(choice("check", "assert"), field("structure", $.identifier), $._models),
    query: ($) =>
      seq(choice("list", "count", "minimize", "maximize"), $._binders, "where", field("structure", $.identifier), $._models),
    verify: ($) =>
      seq(
        "verify",
        "invariant",
        field("formula", $.identifier),
        "on",
        choice("graphs", "structures", field("structure", $.identifier)),
        bound($),
      ),
    assume: ($) => seq("assume", "invariant", field("formula", $.identifier)),
    find: ($) => seq("find", $.kind, bound($), $._models),
    distinguish: ($) => seq("distinguish", field("structure", $.identifier), field("structure", $.identifier), bound($)),
    _models: ($) => seq(choice("|=", "⊨"), field("body", $._formula)),

    _formula: ($) =>
      choice($.binary, $.negation, $.quantified, $.group, $.call, $.comparison, $.cardinality, $.boolean, $.sentence),
    binary: ($) =>
      choice(
        connective($, 4, prec.left, "&", "&&", "and", "∧"),
        connective($, 3, prec.left, "|", "||", "or", "∨"),
        connective($, 2, prec.right, "->", "=>", "→"),
        connective($, 1, prec.left, "<->", "<=>", "↔"),
      ),
    negation: ($) => prec(5, seq(choice("!", "not", "¬"), $._formula)),
    quantified: ($) =>
      prec.right(
        seq($.quantifier, $._binders, optional(seq($._membership, $._operand)), ".", field("body", $._formula)),
      ),
    quantifier: ($) =>
      choice("forall", "∀", seq(choice("exists", "∃"), optional(choice("!", seq($._comparator, $.number))))),
    group: ($) => seq("(", $._formula, ")"),
    call: ($) => seq(choice(field("name", $.identifier), "succ", "inc", "distinct"), parenthesised($._operand)),
    sentence: ($) => $.identifier,
    comparison: ($) => seq($._operand, repeat1(seq(choice($._comparator, $._membership), $._operand))),
    cardinality: ($) => seq("card", "(", $._operand, ")", optional(seq("%", $.number)), $._comparator, $.number),
    _comparator: () => choice("=", "!=", "≠", "<", "<=", "≤", ">", ">=", "≥"),
    _membership: () => choice("in", "∈", "notin", "∉", "subset", "⊆"),
    _operand: ($) => choice($._term, $.set),
    _term: ($) => choice($.identifier, $.number, $.string),

    boolean: () => choice("true", "false", "⊤", "⊥"),
    identifier: () => /[_\p{XID_Start}]\p{XID_Continue}*'*/,
    number: () => /[0-9]+/,
    string: () => /"([^"\\\r\n]|\\.)*"/,
    doc_comment: () => token(prec(1, /\/\/\/[^\r\n]*/)),
    comment: () => token(choice(/\/\/[^\r\n]*/, /\/\*([^*]|\*+[^*/])*\*+\//)),
  },
});
