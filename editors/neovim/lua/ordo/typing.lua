-- Symbol input and format on save. Neovim 0.11 has no on-type formatting of its own.

local M = {}

---How long the server may hold up a keystroke, in milliseconds.
local patience = 500

---Has the server replace the abbreviations before the cursor. It waits for the reply, which later keys would outdate.
---@param bufnr integer
local function expand(bufnr)
  local client = vim.lsp.get_clients({ name = 'ordo', bufnr = bufnr })[1]
  local row, column = vim.fn.line('.'), vim.fn.col('.') - 1
  local lines = vim.api.nvim_buf_get_lines(bufnr, math.max(row - 2, 0), row, false)
  local current = lines[#lines] or ''
  lines[#lines] = current:sub(1, column)
  if not client or not table.concat(lines, '\n'):find('\\%a+%A') then
    return
  end
  local encoding = client.offset_encoding --[[@as 'utf-8'|'utf-16']]
  local params = vim.tbl_extend('error', vim.lsp.util.make_position_params(0, encoding), {
    ch = ' ',
    options = { tabSize = 2, insertSpaces = true },
  })
  local reply = client:request_sync('textDocument/onTypeFormatting', params, patience, bufnr)
  if reply and reply.result and #reply.result > 0 then
    vim.lsp.util.apply_text_edits(reply.result, bufnr, encoding)
    vim.api.nvim_win_set_cursor(0, { row, #vim.api.nvim_get_current_line() - (#current - column) })
  end
end

---@param bufnr integer
function M.attach(bufnr)
  local group = vim.api.nvim_create_augroup('ordo.typing.' .. bufnr, {})
  vim.api.nvim_create_autocmd({ 'TextChangedI', 'InsertLeavePre' }, {
    group = group,
    buffer = bufnr,
    callback = function()
      expand(bufnr)
    end,
  })
  vim.api.nvim_create_autocmd('BufWritePre', {
    group = group,
    buffer = bufnr,
    callback = function()
      if vim.g.ordo_format_on_save and #vim.lsp.get_clients({ name = 'ordo', bufnr = bufnr }) > 0 then
        vim.lsp.buf.format({ name = 'ordo', bufnr = bufnr })
      end
    end,
  })
end

return M
