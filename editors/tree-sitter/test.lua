-- Parses every example with the committed parser, and checks some trees and highlights.
-- Run from this folder: nvim --clean -l test.lua

local library = vim.fn.tempname() .. '.so'
local build = vim.system({ 'cc', '-shared', '-fPIC', '-Isrc', 'src/parser.c', '-o', library }):wait()
assert(build.code == 0, build.stderr)
assert(vim.treesitter.language.add('ordo', { path = library }))
local highlights = vim.treesitter.query.parse('ordo', table.concat(vim.fn.readfile('queries/highlights.scm'), '\n'))

local function parse(text)
  return vim.treesitter.get_string_parser(text, 'ordo'):parse()[1]:root()
end

local files = {}
for _, folder in ipairs({ 'examples', 'server/std', 'tests/cases/*' }) do
  vim.list_extend(files, vim.fn.glob(('../../%s/*.ordo'):format(folder), true, true))
end
assert(#files > 20, 'the examples are missing')
for _, file in ipairs(files) do
  assert(not parse(table.concat(vim.fn.readfile(file), '\n')):has_error(), file .. ' does not parse')
end

for _, text in ipairs({
  'formula f = exists x y E(x, y)',
  'formula f = E*(x)',
  'formula f = {x | }',
  'formula f = |X = 3',
  'check G |= p expect 1 for n in 1..2',
}) do
  assert(parse(text):has_error(), text .. ' parses')
end

---The node's text, with ( ) around the operands of an operator, < > around those of a comparison and [ ] around a body.
local function grouped(node, text)
  local left, right, body = node:field('left')[1], node:field('right')[1], node:field('body')[1]
  if left then
    return ('(%s %s)'):format(grouped(left, text), grouped(right, text))
  elseif node:type() == 'comparison' then
    return ('<%s %s>'):format(grouped(node:named_child(0), text), grouped(node:named_child(1), text))
  end
  return body and ('[%s]'):format(grouped(body, text)) or vim.treesitter.get_node_text(node, text)
end

for _, case in ipairs({
  { 'a & exists x. !b | c & d -> e -> g', '(a [((!b (c d)) (e g))])' },
  { 'a ⇒ b ⟹ c ⇔ d', '((a (b c)) d)' },
  { '∀x P(x) → q ⟺ r', '(([P(x)] q) r)' },
  { '∀x P. q → r', '[(q r)]' },
  { '∀x∃y. p & q', '[[(p q)]]' },
  { '(∀x)(∃y ∈ X) E(x, y) & q', '([[E(x, y)]] q)' },
  { '∀x, y ∉ X ¬p | q', '([¬p] q)' },
  { '∄x₁ x₁ = y & q', '([<x₁ y>] q)' },
  { '∃≥k y ∈ X (p) & ∃=(k + 1) z q', '([(p)] [q])' },
  { '∃X ⊆ V \\ Y |X|=2 | |Y| > 1', '([<|X| 2>] <|Y| 1>)' },
  { 'A \\ B ∪ C ∩ D ⊊ ∅', '<((A B) (C D)) ∅>' },
  { 'A minus B union C inter D = (V)', '<((A B) (C D)) (V)>' },
  { '{x | p | q} = {edge e : p}', '<[(p q)] [p]>' },
  { '{x ∈ V \\ P | p} = ∅ & (E \\ {e})*(x, y) | {e}(x, y)', '((<[p] ∅> (E \\ {e})*(x, y)) {e}(x, y))' },
  { '2 * |A| + 1 <= k - card(B) / 2 % 3', '<((2 |A|) 1) (k ((card(B) 2) 3))>' },
  { '∃x[1..k]. ∀i in 1..k - 1. x[i] < x[i + 1] | X[i](y)', '[[(<x[i] x[i + 1]> X[i](y))]]' },
  { 'k*(i + 1) = 2 & E*(x, y) & step+(x, y, X)', '((<(k (i + 1)) 2> E*(x, y)) step+(x, y, X))' },
}) do
  local text = 'formula f = ' .. case[1]
  local root = parse(text)
  local shape = grouped(root:child(0):field('body')[1], text)
  assert(not root:has_error() and shape == case[2], ('%s is %s'):format(case[1], shape))
end

---Each case is a text, and the capture at the start of some of its parts.
local highlighting = {
  {
    '/// Doc\nformula on(X) = ∀up. near(up) graph G = path(3) verify invariant on on G',
    ['///'] = 'comment.documentation',
    ['on(X'] = 'function',
    ['X)'] = 'variable.parameter',
    ['∀'] = 'keyword.operator',
    ['up.'] = 'variable',
    ['G ='] = 'type',
    ['path'] = 'function.builtin',
    ['on on'] = 'function',
    ['on G'] = 'keyword',
  },
  {
    'formula f(k: nat, X[1..k]) = ∄x |{y | step*(x, y)} union ∅| = k',
    ['k:'] = 'variable.parameter',
    ['nat'] = 'type.builtin',
    ['X['] = 'variable.parameter',
    ['∄'] = 'keyword.operator',
    ['|{'] = 'punctuation.bracket',
    ['| step'] = 'punctuation.delimiter',
    ['step'] = 'function',
    ['*'] = 'operator',
    ['union'] = 'keyword.operator',
    ['∅'] = 'constant.builtin',
  },
  {
    'graph G = line(A) { Leaf = {x | leaf(x)}  Near = {(x, y) : E+(x, y)}  None = ∅  Rest = V \\ Leaf  a ⇒ b }',
    ['line'] = 'function.builtin',
    ['leaf'] = 'function',
    ['Near'] = 'property',
    ['\\'] = 'operator',
    ['b }'] = 'constant',
  },
  {
    'check product(A, path(n + 1))|=p for n in 3..8 for A in B, "ab" expect n',
    ['product'] = 'function.builtin',
    ['for n'] = 'keyword',
    ['for A'] = 'keyword',
    ['B,'] = 'type',
    ['expect'] = 'keyword',
  },
  { 'minimize k in 1..9 where "abba" |= p(k) expect none', ['"abba"'] = 'string', ['none'] = 'constant.builtin' },
  { 'count x[1..2] edges F[1..3] where G |= p expect 6', ['edges'] = 'keyword', ['F['] = 'variable' },
  { 'find word up to n|=p for n in 1..3 expect false', ['word'] = 'keyword', ['n|='] = 'variable' },
  { 'verify invariant few(3) on cycle(4) expect proved', ['few'] = 'function', ['proved'] = 'constant.builtin' },
  { 'verify ∀x leaf(x) on treewidth(k) up to 4', ['on'] = 'keyword', ['treewidth'] = 'keyword', ['k)'] = 'variable' },
  { 'verify trees -> p on words("ab")', ['trees'] = 'function', ['words'] = 'keyword', ['"ab"'] = 'string' },
  { 'distinguish A union(B, C) up to 3 expect 2', ['union'] = 'function.builtin', ['expect'] = 'keyword' },
  -- Where they cannot be keywords, these words are names.
  { 'graph G { for -- expect  A = B union C }', ['for'] = 'constant', ['expect'] = 'constant', ['union'] = 'constant' },
  { 'formula f = exists union inter minus. nat', ['inter'] = 'variable', ['minus'] = 'variable', ['nat'] = 'function' },
  { 'count for where line |= ∀x ∈ X expect(none)', ['for'] = 'variable', ['line'] = 'type', ['expect'] = 'function' },
  { 'check G |= for for expect in 1..2', ['for for'] = 'function', ['for e'] = 'keyword', ['expect'] = 'variable' },
}
for _, case in ipairs(highlighting) do
  local text = case[1]
  local root, captures = parse(text), {}
  assert(not root:has_error(), text .. ' does not parse')
  for id, node in highlights:iter_captures(root, text) do
    captures[select(3, node:start()) + 1] = highlights.captures[id]
  end
  for part, expected in pairs(case) do
    if part ~= 1 then
      local capture = captures[text:find(part, 1, true)]
      assert(capture == expected, ('%s in %s is %s'):format(part, text, capture))
    end
  end
end
io.write(('tree-sitter: %d files parsed\n'):format(#files))
