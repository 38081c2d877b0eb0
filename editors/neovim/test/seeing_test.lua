-- Lenses, explanations, pictures, symbol input and formatting.

---@type table<string, fun(editor: ordo.test.Editor)>
local tests = {}

local file = { 'graph G = path(3)', 'check G |= forall x. E(x, x) -> false' }
local manual = "vim.lsp.config('ordo', { settings = { ordo = { run = 'manual' } } })"

tests['lenses run and explain a command'] = function(editor)
  editor:install('bin/ordo')
  editor:open(file, manual)
  editor:see('Run | Explain | Draw\ncheck G')
  for title, outcome in vim.spairs({ Explain = 'only because nothing meets its premise', Run = '✓ true' }) do
    editor:lua(
      [[
        local title = ...
        vim.ui.select = function(offers, options, choose)
          choose(vim.iter(offers):find(function(offer) return options.format_item(offer) == title end))
        end
        vim.cmd('2')
        vim.lsp.codelens.run()
      ]],
      title
    )
    editor:see(outcome)
  end
end

tests['each kind of verdict has its own sign and colour'] = function(editor)
  editor:install('bin/ordo')
  editor:open({
    'check path(2) |= true',
    'check path(2) |= false',
    'count x where path(2) |= true',
    'count X where path(2) |= true',
    'assert path(2) |= exists x. E(x, x)',
  }, "vim.lsp.config('ordo', { settings = { ordo = { engine = 'local' } } })")
  local signs = { '✓ check', '✗ check', '= count', '? count', '✗!assert' }
  local colours = vim.tbl_map(function(sign)
    return editor:colour(sign)
  end, signs)
  for index, colour in ipairs(colours) do
    assert(vim.fn.count(colours, colour) == 1, signs[index])
  end
end

tests['a narrow window shows every lens whole, that of the first line too'] = function(editor)
  editor:install('bin/ordo')
  local long = ('check path(2) |= exists x. true%s'):format((' & x = x'):rep(12))
  editor:open({ long, long .. ' & false' }, 'vim.o.columns = 60')
  editor:see('✓ true | Run | Explain | Draw\n✓ check')
  editor:see('✗ false | Run | Explain | Draw\n✗ check')
  assert(editor:colour('✓ true |') == editor:colour('✓ true · x') and editor:colour('✓ true |') ~= editor:colour('Run'))
end

tests['hover starts with the answer, and has no backslashes'] = function(editor)
  editor:install('bin/ordo')
  editor:open({ 'count x where path(7) |= true', 'check cycle(n) |= exists x y. E(x, y) & x = 3 for n in 4..5' })
  editor:see('[Ordo: 2 answered]')
  editor:type('K')
  editor:see('engine: ')
  assert(not editor:shows('\\'), editor:screen())
  editor:type('j')
  editor:see_no('engine: ')
  editor:type('K')
  editor:see('| 5   | ✓ true  | x = 3')
  assert(not editor:shows('\\'), editor:screen())
end

tests['typing indents, and a comment ends with its line'] = function(editor)
  editor:install('bin/ordo')
  editor:open({ '' })
  local lines = {
    'graph G {',
    '  a -- "{" // {',
    '  b -- c',
    '}',
    '/// Every vertex has a neighbour.',
    'formula f =',
    '  forall x. (exists y.',
    '    E(x, y)',
    '  )',
    '  & true',
    'formula broken =',
    'check G |= f',
    '',
    'count X where G |= |X| = 1',
    '  | X = {}',
  }
  editor:type('i' .. table.concat(vim.tbl_map(vim.trim, lines), '<CR>') .. '<Esc>:write<CR>')
  editor:see('written')
  assert(vim.deep_equal(vim.fn.readfile(editor:path('a.ordo')), lines), editor:screen())
end

tests['indenting leaves the standard library as it is'] = function(editor)
  editor:install('bin/ordo')
  local lines = vim.fn.readfile('../../server/std/graphs.ordo')
  vim.list_extend(lines, { '/*', '   check (', ' */', 'graph G {', '  checké -- a', '}' })
  editor:open(lines)
  editor:type('=G:write<CR>')
  editor:see('written')
  assert(vim.deep_equal(vim.fn.readfile(editor:path('a.ordo')), lines))
end

tests['lenses are left to a Neovim that can enable them'] = function(editor)
  editor:install('bin/ordo')
  -- The interface after 0.11, where the older functions only warn.
  editor:open(
    file,
    [[calls = {} ]]
      .. [[for _, name in ipairs({ 'enable', 'save', 'display', 'on_codelens', 'refresh' }) do ]]
      .. [[vim.lsp.codelens[name] = function(first) calls[name] = first end end ]]
      .. [[vim.lsp.handlers['workspace/codeLens/refresh'] = function() calls.handler = true end]]
  )
  editor:see('✓ true')
  editor:wait('a refresh', function()
    return editor:lua('return calls.handler == true')
  end)
  local calls = editor:lua('return calls')
  assert(vim.deep_equal(calls, { enable = true, handler = true }), vim.inspect(calls))
end

tests['a picture opens in the system viewer'] = function(editor)
  editor:install('bin/ordo')
  editor:write_program('bin/xdg-open', { '#!/bin/sh', 'echo "$1" > "$HOME/opened"' })
  editor:open(file, manual)
  editor:see('[Ordo: 1 waiting]')
  editor:type('G:OrdoDraw<CR>')
  editor:wait('the viewer', function()
    return vim.fn.getfsize(editor:path('opened')) > 0
  end)
  local svg = table.concat(vim.fn.readfile(vim.uri_to_fname(vim.fn.readfile(editor:path('opened'))[1])))
  assert(svg:find('^<svg') and svg:find('✓ true', 1, true), svg)
end

tests['a long result opens whole, and a refusal is told'] = function(editor)
  editor:install('bin/ordo')
  editor:open({ '', 'graph G = path(200)', 'list x where G |= true' })
  editor:see('Open whole')
  editor:type(':OrdoExplain<CR>')
  editor:see('there is no command or structure on this line')
  editor:type('G:OrdoOpen<CR>')
  editor:see('= 200 rows')
end

tests['abbreviations become symbols, and a formula is yanked as LaTeX'] = function(editor)
  editor:install('bin/ordo')
  editor:open(file)
  editor:see('✓ true')
  editor:type('Goformula \\phi(X) = \\forall x. x \\in ')
  editor:see('formula φ(X) = ∀ x. x ∈')
  editor:type('X \\cap X \\Rightarrow X \\setminus X = \\emptyset // \\in <Esc>')
  editor:see('x ∈ X ∩ X ⇒ X ∖ X = ∅ // \\in')
  editor:type('0:OrdoLatex<CR>')
  editor:see('Yanked')
  assert(editor:lua([[return vim.fn.getreg('"')]]):find('x \\in X', 1, true))
end

tests['saving formats, if asked to'] = function(editor)
  editor:install('bin/ordo')
  editor:open({ 'graph   G=path( 3 )', 'check G|=true' }, 'vim.g.ordo_format_on_save = true')
  editor:see('✓ true')
  editor:type(':write<CR>')
  editor:see('written')
  assert(vim.deep_equal(vim.fn.readfile(editor:path('a.ordo')), { 'graph G = path(3)', 'check G |= true' }))
end

return tests
