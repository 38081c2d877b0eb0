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
assert(parse('formula f = exists x E(x, x)'):has_error())

local function grouped(node, text)
  local left, right, body = node:field('left')[1], node:field('right')[1], node:field('body')[1]
  if left then
    return ('(%s %s)'):format(grouped(left, text), grouped(right, text))
  end
  return body and ('[%s]'):format(grouped(body, text)) or vim.treesitter.get_node_text(node, text)
end

local text = 'formula f = a & exists x. !b | c & d -> e -> g'
local shape = grouped(parse(text):child(0), text)
assert(shape == '[(a [((!b (c d)) (e g))])]', shape)

text = '/// Doc\nformula on(X) = ∀up. near(up) graph G = path(3) verify invariant on on G'
local captures = {}
for id, node in highlights:iter_captures(parse(text), text) do
  captures[select(3, node:start()) + 1] = highlights.captures[id]
end
for place, expected in pairs({
  ['///'] = 'comment.documentation',
  ['on(X'] = 'function',
  ['X)'] = 'variable.parameter',
  ['∀'] = 'keyword.operator',
  ['up.'] = 'variable',
  ['G ='] = 'type',
  ['path'] = 'function.builtin',
  ['on on'] = 'function',
  ['on G'] = 'keyword',
}) do
  local capture = captures[text:find(place, 1, true)]
  assert(capture == expected, ('%s is %s'):format(place, capture))
end
io.write(('tree-sitter: %d files parsed\n'):format(#files))
