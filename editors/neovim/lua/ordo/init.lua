-- The plugin's public functions. See `:help ordo`.

local M = {}

---@param command 'ordo.server.run'|'ordo.server.stop'
---@param arguments (string|integer)[]
---@param bufnr? integer the buffer that the server must be attached to
local function execute(command, arguments, bufnr)
  local client = vim.lsp.get_clients({ name = 'ordo', bufnr = bufnr })[1]
  if not client then
    vim.notify('No Ordo server is attached here. See :checkhealth ordo.', vim.log.levels.WARN)
    return
  end
  client:exec_cmd({ title = command, command = command, arguments = arguments }, { bufnr = bufnr })
end

---Runs every command of the current buffer afresh, saved or not.
function M.run()
  execute('ordo.server.run', { vim.uri_from_bufnr(0) }, 0)
end

---Runs the command under the cursor.
function M.run_at_cursor()
  execute('ordo.server.run', { vim.uri_from_bufnr(0), vim.fn.line('.') - 1 }, 0)
end

---Stops the runs of all buffers.
function M.stop()
  execute('ordo.server.stop', {})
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
