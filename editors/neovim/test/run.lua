-- Runs the tests of every `test/*_test.lua`, each with an editor of its own.
-- Run from the plugin's folder: nvim --clean -l test/run.lua [PART OF A NAME]

local Editor = dofile('test/editor.lua')

local passed, failed = 0, 0
for _, file in ipairs(vim.fn.glob('test/*_test.lua', true, true)) do
  for name, test in vim.spairs(dofile(file)) do
    if name:find(arg[1] or '', 1, true) then
      local editor = Editor.new()
      local ok, failure = xpcall(test, debug.traceback, editor)
      editor:close()
      if ok then
        passed = passed + 1
        io.write('ok      ', name, '\n')
      else
        failed = failed + 1
        io.write('FAILED  ', name, '\n', tostring(failure), '\n')
      end
    end
  end
end
io.write(('neovim: %d passed, %d failed\n'):format(passed, failed))
os.exit(failed == 0 and passed > 0 and 0 or 1)
