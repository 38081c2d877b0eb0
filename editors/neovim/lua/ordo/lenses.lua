-- Keeps the lenses current.
--
-- After 0.11, Neovim does that itself for a buffer whose lenses are enabled. Neovim 0.11 has no `enable`, and leaves
-- the requests to plugins. It would put the lenses at the end of a line, where the window cuts them off, so they are
-- drawn here, above it.

local M = {}

---Neovim's module, whose functions depend on its version.
local codelens = vim.lsp.codelens --[[@as table<string, function?>]]

local namespace = vim.api.nvim_create_namespace('ordo.lenses')

---@param bufnr integer
function M.clear(bufnr)
  vim.api.nvim_buf_clear_namespace(bufnr, namespace, 0, -1)
end

---@param bufnr integer
---@param lenses lsp.CodeLens[]
local function draw(bufnr, lenses)
  ---@type table<integer, [string, string][]>
  local rows = {}
  for _, lens in ipairs(lenses) do
    local row = lens.range.start.line
    local chunks = rows[row] or {}
    rows[row] = chunks
    -- The verdicts come first, and each title follows a separator.
    local group = require('ordo.verdicts').groups(bufnr, row)[#chunks / 2 + 1]
    table.insert(chunks, { #chunks == 0 and '' or ' | ', 'LspCodeLensSeparator' })
    table.insert(chunks, { lens.command and lens.command.title or '', group or 'LspCodeLens' })
  end
  M.clear(bufnr)
  for row, chunks in pairs(rows) do
    vim.api.nvim_buf_set_extmark(bufnr, namespace, row, 0, { virt_lines = { chunks }, virt_lines_above = true })
  end
  -- A window shows what is above the first line only if it is scrolled there.
  for _, window in ipairs(rows[0] and vim.fn.win_findbuf(bufnr) or {}) do
    vim.fn.win_execute(window, "if line('w0') == 1 | call winrestview({ 'topfill': 1 }) | endif")
  end
end

---For Neovim 0.11, whose own refresh drops a call that comes while another waits for its reply.
---@param bufnr integer
local function request(bufnr)
  local save = codelens.save
  if vim.g.ordo_lenses == false or not save then
    return
  end
  for _, client in ipairs(vim.lsp.get_clients({ name = 'ordo', bufnr = bufnr })) do
    local params = { textDocument = vim.lsp.util.make_text_document_params(bufnr) }
    client:request('textDocument/codeLens', params, function(_, lenses, context)
      if vim.api.nvim_buf_is_loaded(bufnr) and context.version == vim.lsp.util.buf_versions[bufnr] then
        save(lenses, bufnr, client.id)
        draw(bufnr, lenses or {})
      end
    end, bufnr)
  end
end

---Handles `workspace/codeLens/refresh`.
---@param err? lsp.ResponseError
---@param context lsp.HandlerContext
---@return vim.NIL
function M.on_refresh(err, _, context)
  local builtin = vim.lsp.handlers[context.method] --[[@as lsp.Handler?]]
  if codelens.enable and builtin then
    builtin(err, nil, context)
    return vim.NIL
  end
  local client = vim.lsp.get_client_by_id(context.client_id)
  for bufnr in pairs(client and client.attached_buffers or {}) do
    if not codelens.enable then
      request(bufnr)
    elseif codelens.is_enabled and codelens.is_enabled({ bufnr = bufnr }) then
      codelens.enable(false, { bufnr = bufnr })
      codelens.enable(true, { bufnr = bufnr })
    end
  end
  return vim.NIL
end

---@param bufnr integer
function M.attach(bufnr)
  if codelens.enable then
    codelens.enable(vim.g.ordo_lenses ~= false, { bufnr = bufnr })
    return
  end
  vim.api.nvim_create_autocmd({ 'TextChanged', 'InsertLeave' }, {
    group = vim.api.nvim_create_augroup('ordo.lenses.' .. bufnr, {}),
    buffer = bufnr,
    callback = function()
      request(bufnr)
    end,
  })
  request(bufnr)
end

return M
