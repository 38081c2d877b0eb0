-- A real Neovim with the plugin, in a home folder of its own. Tests type into it and read its screen.

local patience = 60 * 1000

---@class ordo.test.Editor
---@field home string also the working directory; its `bin` is the whole PATH
---@field channel? integer
local Editor = {}
Editor.__index = Editor

---@return ordo.test.Editor
function Editor.new()
  local home = vim.fn.tempname()
  vim.fn.mkdir(home, 'p')
  return setmetatable({ home = home }, Editor)
end

---@param name string relative to the home folder
---@return string path whose folder exists
function Editor:path(name)
  local path = vim.fs.joinpath(self.home, name)
  vim.fn.mkdir(vim.fs.dirname(path), 'p')
  return path
end

---@param name string
---@param lines string[]
function Editor:write(name, lines)
  vim.fn.writefile(lines, self:path(name))
end

---@param name string
---@param lines string[]
function Editor:write_program(name, lines)
  self:write(name, lines)
  vim.fn.setfperm(self:path(name), 'rwx------')
end

---Puts the real server there.
---@param name string
function Editor:install(name)
  assert(vim.uv.fs_symlink(assert(vim.env.ORDO_TEST_BINARY), self:path(name)))
end

---Starts Neovim on a new file `a.ordo`.
---@param lines string[]
---@param configuration? string Lua for the user's init file
---@param is_installed? boolean whether the test has put the plugin in place itself
function Editor:open(lines, configuration, is_installed)
  self:write('a.ordo', lines)
  self:write('.config/nvim/init.lua', {
    is_installed and '' or ('vim.opt.runtimepath:prepend(%q)'):format(vim.uv.cwd()),
    'vim.o.columns, vim.o.lines, vim.o.cmdheight, vim.o.swapfile = 200, 60, 12, false',
    [[vim.o.statusline = "[%{v:lua.require'ordo'.status()}]"]],
    'vim.diagnostic.config({ virtual_text = true })',
    configuration,
  })
  self.channel = vim.fn.jobstart({ vim.v.progpath, '--embed', '--headless', 'a.ordo' }, {
    rpc = true,
    cwd = self.home,
    clear_env = true,
    env = { HOME = self.home, PATH = self.home .. '/bin', LANG = 'C.UTF-8' },
  })
  self:see('[Ordo')
end

---@param code string
---@return any
function Editor:lua(code, ...)
  return vim.rpcrequest(self.channel, 'nvim_exec_lua', code, { ... })
end

---@param keys string
function Editor:type(keys)
  vim.rpcrequest(self.channel, 'nvim_input', keys)
end

---The screen, followed by the messages so far.
---@return string
function Editor:screen()
  if vim.rpcrequest(self.channel, 'nvim_get_mode').blocking then
    self:type('<CR>')
    return self:screen()
  end
  return self:lua([[
    vim.cmd.redraw()
    local rows = {}
    for row = 1, vim.o.lines do
      local cells = {}
      for column = 1, vim.o.columns do
        cells[column] = vim.fn.screenstring(row, column)
      end
      rows[row] = table.concat(cells):gsub(' +$', '')
    end
    return table.concat(rows, '\n') .. vim.fn.execute('messages')
  ]])
end

---@param description string
---@param condition fun(): any
function Editor:wait(description, condition)
  local deadline = vim.uv.hrtime() + patience * 1e6
  while not condition() do
    if vim.uv.hrtime() > deadline then
      error(('waited in vain for %s. The screen:\n%s'):format(description, (self:screen():gsub('\n[~\n]+', '\n'))), 0)
    end
    vim.wait(25)
  end
end

---@param text string
---@return boolean
function Editor:shows(text)
  return self:screen():find(text, 1, true) ~= nil
end

---Waits until the text is on the screen.
---@param text string
function Editor:see(text)
  self:wait(('%q'):format(text), function()
    return self:shows(text)
  end)
end

---Waits until the text is not on the screen.
---@param text string
function Editor:see_no(text)
  self:wait(('%q to go'):format(text), function()
    return not self:shows(text)
  end)
end

---The colour of the last place on the screen that has this text.
---@param text string
---@return integer attribute
function Editor:colour(text)
  self:see(text)
  local found = {}
  for row, line in ipairs(vim.split(self:screen(), '\n')) do
    local start = line:find(text, 1, true)
    found = start and { row, vim.fn.strchars(line:sub(1, start - 1)) + 1 } or found
  end
  return self:lua('return vim.fn.screenattr(...)', unpack(found))
end

---@return integer pid of the only server
function Editor:server()
  local children = self:lua('return vim.api.nvim_get_proc_children(vim.fn.getpid())')
  assert(#children == 1, ('expected one server, found %d'):format(#children))
  return children[1]
end

function Editor:close()
  if self.channel then
    vim.fn.jobstop(self.channel)
    vim.fn.jobwait({ self.channel }, patience)
  end
end

return Editor
