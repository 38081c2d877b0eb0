-- Keeps the server's count of each buffer's commands, for status lines.

local M = {}

---@class ordo.FileStatus
---@field uri string
---@field running integer
---@field answered integer
---@field failed integer
---@field unknown integer
---@field waiting integer

local states = { 'running', 'answered', 'failed', 'unknown', 'waiting' }

---The latest status of each file, by client and path. It goes when its client does.
---@type table<vim.lsp.Client, table<string, ordo.FileStatus>>
local latest = setmetatable({}, { __mode = 'k' })

---Handles the notification `ordo/status`.
---@param status ordo.FileStatus
---@param context lsp.HandlerContext
function M.on_status(_, status, context)
  local client = vim.lsp.get_client_by_id(context.client_id)
  if not client then
    return
  end
  latest[client] = latest[client] or {}
  latest[client][vim.uri_to_fname(status.uri)] = status
  vim.api.nvim_exec_autocmds('User', { pattern = 'OrdoStatus', modeline = false, data = status })
  vim.cmd.redrawstatus({ bang = true })
end

---Redraws once Neovim has detached the buffers, which it schedules after calling this.
function M.on_exit()
  vim.defer_fn(function()
    vim.cmd.redrawstatus({ bang = true })
  end, 0)
end

---A text such as `Ordo: 1 running, 2 answered`. It is empty in a buffer of another file type.
---@param bufnr? integer the current buffer by default
---@return string
function M.text(bufnr)
  bufnr = bufnr or 0
  if vim.bo[bufnr].filetype ~= 'ordo' then
    return ''
  end
  local client = vim.lsp.get_clients({ name = 'ordo', bufnr = bufnr })[1]
  if not client then
    return 'Ordo: no server'
  end
  local status = (latest[client] or {})[vim.api.nvim_buf_get_name(bufnr)]
  local counts = {}
  for _, state in ipairs(states) do
    if status and status[state] > 0 then
      table.insert(counts, ('%d %s'):format(status[state], state))
    end
  end
  return #counts > 0 and 'Ordo: ' .. table.concat(counts, ', ') or 'Ordo'
end

return M
