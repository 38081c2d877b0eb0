-- What the user is told when the binary is missing or broken.

---@type table<string, fun(editor: ordo.test.Editor)>
local tests = {}

local text = { 'graph G = path(3)', 'check G |= true' }

tests['a missing binary: every attempt is listed, and a restart finds it once installed'] = function(editor)
  editor:open(text)
  editor:see('PATH: no folder holds an executable ordo')
  editor:see('Cargo: ' .. editor:path('.cargo/bin/ordo') .. ' does not exist')
  editor:type(':OrdoRun<CR>')
  editor:see('No Ordo server is attached here')
  editor:type(':checkhealth ordo<CR>')
  editor:see('ERROR No working ordo binary')

  editor:install('.cargo/bin/ordo')
  editor:type(':tabclose | OrdoRestart<CR>')
  editor:see('✓ true')
end

tests['a broken binary on PATH does not hide a good one'] = function(editor)
  editor:write_program('bin/ordo', { '#!/bin/sh', 'exit 1' })
  editor:install('.cargo/bin/ordo')
  editor:open(text)
  editor:see('✓ true')
end

for cause, program in pairs({
  ['exited with status 127: libm.so is missing'] = { '#!/bin/sh', 'echo libm.so is missing >&2', 'exit 127' },
  ['was killed by signal 9'] = { '#!/bin/sh', 'kill -9 $$' },
  ['is not Ordo: --version printed "other 2.0"'] = { '#!/bin/sh', 'echo other 2.0' },
  ['needs an interpreter or loader that is missing'] = { '#!/no/such/shell' },
}) do
  tests['a configured binary that ' .. cause] = function(editor)
    editor:install('bin/ordo')
    editor:write_program('broken', program)
    editor:open(text, "vim.g.ordo_server_path = '~/broken'")
    editor:see(('vim.g.ordo_server_path: %s %s'):format(editor:path('broken'), cause))
    editor:see('[Ordo: no server]')
  end
end

tests['a configured binary that is not executable'] = function(editor)
  editor:open(text, "vim.g.ordo_server_path = '~/a.ordo'")
  editor:see('a.ordo is not executable')
end

tests['the whole repository works as a package, which is how plugin managers install it'] = function(editor)
  editor:install('bin/ordo')
  local package = editor:path('.local/share/nvim/site/pack/plugins/start/ordo')
  vim.fn.mkdir(package .. '/editors', 'p')
  assert(vim.system({ 'cp', '-R', '../../plugin', package }):wait().code == 0)
  assert(vim.system({ 'cp', '-R', '.', package .. '/editors/neovim' }):wait().code == 0)
  editor:open({ 'graph G = path(3)', 'check G |= true' }, nil, true)
  editor:see('✓ true')
  assert(editor:lua('return vim.b.current_syntax') == 'ordo')
  editor:type(':help OrdoDraw<CR>')
  editor:see("require('ordo').draw()")
end

return tests
