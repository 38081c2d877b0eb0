-- Buffers without a name, buffers whose name changes, and files that have several names.

---@type table<string, fun(editor: ordo.test.Editor)>
local tests = {}

---Replaces the current window's buffer by an unnamed one.
---@param editor ordo.test.Editor
---@param lines string[]
local function unnamed(editor, lines)
  editor:lua("vim.cmd.enew() vim.api.nvim_buf_set_lines(0, 0, -1, true, ...) vim.cmd('set filetype=ordo')", lines)
end

---The names of all buffers, listed or not, without the home folder.
---@param editor ordo.test.Editor
---@param expected string[]
local function assert_buffers(editor, expected)
  local names = editor:lua('return vim.tbl_map(vim.api.nvim_buf_get_name, vim.api.nvim_list_bufs())')
  for index, name in ipairs(names) do
    names[index] = name:gsub(vim.pesc(editor.home .. '/'), '')
  end
  assert(vim.deep_equal(names, expected), vim.inspect(names))
end

tests['unnamed buffers have their own verdicts, errors and definitions'] = function(editor)
  editor:install('bin/ordo')
  editor:open({ 'graph G = path(7)' })
  unnamed(editor, { 'import "a.ordo"', 'count x where G |= true' })
  editor:see('true = 7')
  editor:lua('vim.cmd.split()')
  unnamed(editor, { 'graph G = path(3)', 'count y where G |= !false', 'check G |= missing' })
  editor:see('!false = 3')
  editor:see('true = 7')
  editor:see('■')
  assert(editor:lua('return #vim.diagnostic.get(0) == 1 and #vim.diagnostic.get() == 1'))
  editor:type('2GfG:lua vim.lsp.buf.rename("Other")<CR>')
  editor:see('graph Other = path(3)')
  editor:see('count x where G')
  assert_buffers(editor, { 'a.ordo', 'untitled:Untitled-2', 'untitled:Untitled-3' })
end

tests['an unnamed buffer that is written becomes that file'] = function(editor)
  editor:install('bin/ordo')
  editor:open({})
  unnamed(editor, { 'graph G = path(3)', 'assert G |= true' })
  editor:see('✓ true')
  editor:type(':write<CR>')
  editor:see('E32: No file name')
  editor:type(':write a.ordo<CR>')
  editor:see('E13')
  editor:type(':write my\\ file.ordo<CR>')
  editor:see('written')
  editor:see('✓ true')
  editor:type('G$ciwfalse<Esc>:write<CR>')
  editor:see('✗ false')
  editor:see_no('✓ true')
  assert(vim.fn.readfile(editor:path('my file.ordo'))[2] == 'assert G |= false')
  assert(not editor:lua('return vim.bo.modified'))
  assert_buffers(editor, { 'a.ordo', 'my file.ordo' })
end

tests['an unnamed buffer of another file type is unnamed again'] = function(editor)
  editor:install('bin/ordo')
  editor:open({})
  unnamed(editor, { 'graph G = path(3)', 'assert G |= true' })
  editor:see('✓ true')
  editor:type(':set filetype=text<CR>')
  editor:see_no('✓ true')
  assert_buffers(editor, { 'a.ordo', '' })
end

tests['verdicts follow a buffer whose name changes'] = function(editor)
  editor:install('bin/ordo')
  editor:open({ 'graph G = path(1)', 'count x where G |= true' })
  for size, command in ipairs({ 'file b.ordo', 'saveas c.ordo', '0file', 'saveas d.ordo' }) do
    editor:see('true = ' .. size)
    editor:type((':%s<CR>gg<C-a>:OrdoRun<CR>'):format(command))
  end
  editor:see('true = 5')
end

tests['reloading a renamed buffer leaves the buffer with its old name alone'] = function(editor)
  editor:install('bin/ordo')
  editor:open({ 'graph G = path(1)', 'count x where G |= true' })
  editor:see('true = 1')
  editor:type(':saveas b.ordo<CR>:split a.ordo<CR>gg<C-a>:write<CR>')
  editor:see('true = 2')
  editor:write('b.ordo', { 'graph G = path(50)', 'count x where G |= true' })
  editor:type(':checktime<CR>')
  editor:see('true = 50')
  editor:type('gg<C-a>:write<CR>')
  editor:see('true = 3')
end

tests['a linked file is one buffer, and imports what lies beside the real file'] = function(editor)
  editor:install('bin/ordo')
  editor:write('real/lib.ordo', { 'import "size.ordo"', 'formula all(x) = true' })
  editor:write('real/size.ordo', { 'graph G = path(4)' })
  editor:write('size.ordo', { 'graph G = path(9)' })
  assert(vim.uv.fs_symlink('real/lib.ordo', editor:path('lib.ordo')))
  editor:open({ 'import "lib.ordo"', 'count x where G |= all(x)' })
  editor:see('all(x) = 4')
  editor:type(':split lib.ordo<CR>O<Esc><C-w>jG$Fa:lua vim.lsp.buf.rename("every")<CR>')
  editor:see('formula every(x) = true')
  editor:see('G |= every(x)')
  assert_buffers(editor, { 'a.ordo', 'lib.ordo' })
end

return tests
