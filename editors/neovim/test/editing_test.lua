-- A day's work with the real server.

---@type table<string, fun(editor: ordo.test.Editor)>
local tests = {}

local two_checks = { 'graph G = path(3)', 'check G |= true', 'check G |= false' }
local manual = "vim.lsp.config('ordo', { settings = { ordo = { run = 'manual' } } })"

tests['open, see an error, fix it, hover, save, see the verdict'] = function(editor)
  editor:install('bin/ordo')
  editor:open({
    'graph House { a -- b -- c -- d -- a  c -- roof -- d }',
    'formula triangle = ∃x y z. E(x, y) ∧ E(y, z) ∧ E(z, x)',
    'check House ⊨ triangel',
  })
  editor:see('FO · rank 3')
  editor:see('■')
  local fault = editor:lua('return vim.diagnostic.get(0)[1]')
  assert(fault.code == 'unknown-name' and fault.col == #'check House ⊨ ', vim.inspect(fault))

  editor:type('G$ciwtriangle<Esc>')
  editor:see_no('■')
  editor:see('[Ordo: 1 waiting]')
  editor:type('K')
  editor:see('quantifier rank 3')

  editor:type('0:write<CR>')
  editor:see('check House ⊨ triangle ✓ true · x = ')
  editor:see('[Ordo: 1 answered]')

  editor:type('ggf{ci{a -- b<Esc>')
  editor:see_no('✓ true')
  editor:type(':write<CR>')
  editor:see('✗ false')
end

tests['run one command, then the whole buffer'] = function(editor)
  editor:install('bin/ordo')
  editor:open(two_checks, manual)
  editor:see('[Ordo: 2 waiting]')
  editor:type('G:OrdoRunAtCursor<CR>')
  editor:see('✗ false')
  editor:see('[Ordo: 1 answered, 1 waiting]')
  editor:type('oassert G |= false<Esc>:OrdoRun<CR>')
  editor:see('✓ true')
  editor:see('[Ordo: 2 answered, 1 failed]')
end

tests['stop a slow run'] = function(editor)
  editor:install('bin/ordo')
  editor:open(
    { 'graph G = path(60)', 'count X Y where G |= forall x. x in X | x in Y' },
    "vim.lsp.config('ordo', { settings = { ordo = { engine = 'reference', timeout = 600 } } })"
  )
  editor:see('… running')
  editor:see('[Ordo: 1 running]')
  editor:type(':OrdoStop<CR>')
  editor:see_no('running')
end

tests['a hidden buffer loses the verdicts that an edit to its import makes stale'] = function(editor)
  editor:install('bin/ordo')
  editor:write('b.ordo', { 'graph G = path(3)' })
  editor:open({ 'import "b.ordo"', 'check G |= exists x y. E(x, y)' })
  editor:see('✓ true')
  editor:type(':edit b.ordo<CR>f3r1')
  editor:wait('the hidden buffer to go stale', function()
    return editor:lua("return require('ordo').status(vim.fn.bufnr('a.ordo'))") == 'Ordo: 1 waiting'
  end)
  editor:type('<C-^>')
  editor:see('check G')
  editor:see_no('✓ true')
end

tests['restart replaces the server'] = function(editor)
  editor:install('bin/ordo')
  editor:open(two_checks, manual)
  editor:see('[Ordo: 2 waiting]')
  editor:type(':OrdoRun<CR>')
  editor:see('✓ true')
  local old = editor:server()
  editor:type(':OrdoRestart<CR>')
  editor:see('[Ordo: 2 waiting]')
  editor:see_no('✓ true')
  editor:wait('the old server to end', function()
    return not vim.uv.kill(old, 0)
  end)
  assert(editor:server() ~= old)
  editor:type(':OrdoRun<CR>')
  editor:see('✓ true')
end

tests['a killed server takes its verdicts with it'] = function(editor)
  editor:install('bin/ordo')
  editor:open(two_checks)
  editor:see('✓ true')
  vim.uv.kill(editor:server(), 'sigkill')
  editor:see('signal 9')
  editor:see('[Ordo: no server]')
  editor:see_no('✓ true')
  editor:type(':OrdoRestart<CR>')
  editor:see('✓ true')
end

tests['edits reach a server that was restarted after an edit without one'] = function(editor)
  editor:install('bin/ordo')
  editor:open({ 'graph G = path(1)', 'count x where G |= true' })
  editor:see('true = 1')
  vim.uv.kill(editor:server(), 'sigkill')
  editor:see('[Ordo: no server]')
  editor:type('gg<C-a>:OrdoRestart<CR>')
  editor:see('true = 2')
  editor:type('gg<C-a>:write<CR>')
  editor:see('true = 3')
  for size, command in ipairs({ 'checktime', 'edit!' }) do
    editor:write('a.ordo', { ('graph G = path(%d0)'):format(size), 'count x where G |= true' })
    editor:type((':%s<CR>:OrdoRun<CR>'):format(command))
    editor:see(('true = %d0'):format(size))
  end
end

tests['checkhealth names the binary and warns of hidden ranks'] = function(editor)
  editor:install('a folder/ordo')
  editor:open(two_checks, "vim.g.ordo_server_path = '~/a folder/ordo'")
  editor:see('✓ true')
  editor:type(':lua vim.lsp.inlay_hint.enable(false)<CR>:checkhealth ordo<CR>')
  editor:see(' at ' .. editor:path('a folder/ordo'))
  editor:see('The server is running')
  editor:see('formulas, are hidden in')
end

return tests
