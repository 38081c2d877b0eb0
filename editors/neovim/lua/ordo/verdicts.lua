-- Draws each verdict in its colour: as text after its line, and as a sign.

local M = {}

---@class ordo.CommandVerdict
---@field range lsp.Range
---@field state string
---@field label string

---@class ordo.FileVerdicts
---@field uri string
---@field version integer
---@field commands ordo.CommandVerdict[]

local namespace = vim.api.nvim_create_namespace('ordo.verdicts')

---The sign and the highlight group of each state but `waiting`.
---@type table<string, [string, string]?>
local looks = {
  running = { '…', 'OrdoRunning' },
  ['true'] = { '✓', 'OrdoTrue' },
  ['false'] = { '✗', 'OrdoFalse' },
  value = { '=', 'OrdoValue' },
  bounded = { '~', 'OrdoUnknown' },
  unknown = { '?', 'OrdoUnknown' },
  failed = { '✗!', 'OrdoFailed' },
  error = { '!', 'OrdoFailed' },
}

---Above the signs of diagnostics, which would only say `E`.
local priority = 20

---Colour schemes have no group for "false, and that is fine", so that one has a colour of its own.
function M.define_highlights()
  local links = {
    OrdoRunning = 'Comment',
    OrdoTrue = 'DiagnosticOk',
    OrdoValue = 'DiagnosticHint',
    OrdoUnknown = 'DiagnosticWarn',
    OrdoFailed = 'DiagnosticError',
  }
  for group, link in pairs(links) do
    vim.api.nvim_set_hl(0, group, { link = link, default = true })
  end
  vim.api.nvim_set_hl(0, 'OrdoFalse', { fg = '#b556d9', ctermfg = 'Magenta', default = true })
end

---@param bufnr integer
function M.clear(bufnr)
  vim.api.nvim_buf_clear_namespace(bufnr, namespace, 0, -1)
end

---@param bufnr integer
---@param commands ordo.CommandVerdict[]
local function draw(bufnr, commands)
  M.clear(bufnr)
  for _, command in ipairs(commands) do
    local look, row = looks[command.state], command.range.start.line
    local text = vim.api.nvim_buf_get_lines(bufnr, row, row + 1, false)[1]
    if look and text then
      -- Inline text wraps with its line, where text at the end of a line would be cut off.
      vim.api.nvim_buf_set_extmark(bufnr, namespace, row, #text, {
        virt_text = { { ' ' .. command.label, look[2] } },
        virt_text_pos = 'inline',
        sign_text = look[1],
        sign_hl_group = look[2],
        priority = priority,
      })
    end
  end
end

---Handles the notification `ordo/verdicts`. One for an earlier text is followed by another.
---@param verdicts ordo.FileVerdicts
---@param context lsp.HandlerContext
function M.on_verdicts(_, verdicts, context)
  local client = vim.lsp.get_client_by_id(context.client_id)
  for bufnr in pairs(client and client.attached_buffers or {}) do
    if vim.uri_from_bufnr(bufnr) == verdicts.uri and vim.lsp.util.buf_versions[bufnr] == verdicts.version then
      draw(bufnr, verdicts.commands)
    end
  end
end

---The highlight group of each verdict on a zero-based row.
---@param bufnr integer
---@param row integer
---@return string[]
function M.groups(bufnr, row)
  local groups = {}
  for _, mark in ipairs(vim.api.nvim_buf_get_extmarks(bufnr, namespace, { row, 0 }, { row, -1 }, { details = true })) do
    table.insert(groups, mark[4] and mark[4].sign_hl_group)
  end
  return groups
end

return M
