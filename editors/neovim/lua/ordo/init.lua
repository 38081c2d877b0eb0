-- The plugin's public functions. See `:help ordo`.

local M = {}

---@param command 'run'|'stop'|'explain'|'draw'|'open'|'latex'
---@param arguments any[]
---@param bufnr? integer the buffer that the server must be attached to
local function execute(command, arguments, bufnr)
  local client = vim.lsp.get_clients({ name = 'ordo', bufnr = bufnr })[1]
  if not client then
    vim.notify('No Ordo server is attached here. See :checkhealth ordo.', vim.log.levels.WARN)
    return
  end
  local call = { title = command, command = 'ordo.server.' .. command, arguments = arguments }
  require('ordo.results').execute(call, { client_id = client.id, bufnr = bufnr })
end

---@param command 'run'|'explain'|'draw'|'open'
local function at_cursor(command)
  execute(command, { vim.uri_from_bufnr(0), vim.fn.line('.') - 1 }, 0)
end

---Runs every command of the current buffer afresh, saved or not.
function M.run()
  execute('run', { vim.uri_from_bufnr(0) }, 0)
end

---Runs the command under the cursor.
function M.run_at_cursor()
  at_cursor('run')
end

---Shows why the `check` or `assert` under the cursor has its value.
function M.explain()
  at_cursor('explain')
end

---Opens a picture of the structure or result under the cursor in the system's viewer.
function M.draw()
  at_cursor('draw')
end

---Opens the whole result of the command under the cursor.
function M.open()
  at_cursor('open')
end

---Yanks the formula under the cursor as LaTeX.
function M.latex()
  local client = vim.lsp.get_clients({ name = 'ordo', bufnr = 0 })[1]
  local encoding = (client and client.offset_encoding or 'utf-16') --[[@as 'utf-8'|'utf-16']]
  execute('latex', { vim.uri_from_bufnr(0), vim.lsp.util.make_range_params(0, encoding).range }, 0)
end

---Stops the runs of all buffers.
function M.stop()
  execute('stop', {})
end

---A copy of the plugin's |vim.lsp.config|, merged with the user's.
---@return vim.lsp.ClientConfig
function M.config()
  local configs = vim.lsp.config --[[@as { ordo: vim.lsp.ClientConfig }]]
  return vim.deepcopy(configs.ordo)
end

---Ends the server, if there is one, then looks for the binary again and attaches every Ordo buffer.
function M.restart()
  for _, client in ipairs(vim.lsp.get_clients({ name = 'ordo', _uninitialized = true })) do
    client:stop(true)
  end
  for _, bufnr in ipairs(vim.api.nvim_list_bufs()) do
    local options = vim.bo[bufnr]
    if vim.api.nvim_buf_is_loaded(bufnr) and options.filetype == 'ordo' and options.buftype == '' then
      -- A failure has been reported, and would only repeat for the other buffers.
      if not vim.lsp.start(M.config(), { bufnr = bufnr }) then
        return
      end
    end
  end
end

M.status = require('ordo.status').text

return M
