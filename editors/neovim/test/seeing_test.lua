-- Lenses, explanations, pictures, symbol input and formatting.

---@type table<string, fun(editor: ordo.test.Editor)>
local tests = {}

local file = { 'graph G = path(3)', 'check G |= forall x. E(x, x) -> false' }
local manual = "vim.lsp.config('ordo', { settings = { ordo = { run = 'manual' } } })"

tests['lenses run and explain a command'] = function(editor)
  editor:install('bin/ordo')
  editor:open(file, manual)
  editor:see('false Run | Explain | Draw')
  for title, outcome in vim.spairs({ Explain = 'nothing meets its premise', Run = '✓ true' }) do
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
  editor:type('X // \\in <Esc>')
  editor:see('x ∈ X // \\in')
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
