; Where two patterns match a node, the later one holds.

(identifier) @variable
(number) @number
(string) @string
[(boolean) (empty_set) (outcome)] @constant.builtin
(comment) @comment
(doc_comment) @comment.documentation

(formula name: (identifier) @function)
(call name: (identifier) @function)
(closure name: (identifier) @function)
(sentence (identifier) @function)
(_ formula: (identifier) @function)
(parameters (binder name: (identifier) @variable.parameter))
(structure name: (identifier) @type)
(structure source: (identifier) @type)
(_ structure: (identifier) @type)
(source name: (identifier) @function.builtin)
(relation name: (identifier) @property)
(assignment name: (identifier) @property)
(option name: (identifier) @property)
(constants (identifier) @constant)
(path (identifier) @constant)

["succ" "inc" "distinct" "card"] @function.builtin
"nat" @type.builtin

[
  "import" "relation" "constant" "formula" "edge" "edges" (kind)
  "check" "assert" "list" "count" "minimize" "maximize" "verify" "assume" "find" "distinguish"
  "where" "invariant" "on" "graphs" "structures" "up" "to" "for" "expect"
  "digraphs" "posets" "words" "trees" "pathwidth" "treewidth" "cliquewidth"
] @keyword

["forall" "∀" "exists" "∃" "∄" "and" "or" "not" "in" "notin" "subset" "union" "inter" "minus"] @keyword.operator

[
  "!" "¬" "&" "&&" "∧" "|" "||" "∨" "->" "=>" "→" "⇒" "⟹" "<->" "<=>" "↔" "⇔" "⟺" "--" ".." "|=" "⊨"
  "=" "!=" "≠" "<" "<=" "≤" ">" ">=" "≥" "∈" "∉" "⊆" "⊊" "∩" "∪" "\\" "+" "-" "*" "/" "%"
] @operator

["(" ")" "[" "]" "{" "}"] @punctuation.bracket
(cardinality "|" @punctuation.bracket)
["," ";" "." ":"] @punctuation.delimiter
(comprehension "|" @punctuation.delimiter)
