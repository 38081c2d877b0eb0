-- Keeps the lenses current, which Neovim 0.11 leaves to plugins.

local M = {}

---@param bufnr integer
local function refresh(bufnr)
  if vim.g.ordo_lenses == false then
    return
  end
  -- Neovim's own refresh drops a call that comes while another waits for its reply.
  for _, client in ipairs(vim.lsp.get_clients({ name = 'ordo', bufnr = bufnr })) do
    local params = { textDocument = vim.lsp.util.make_text_document_params(bufnr) }
    client:request('textDocument/codeLens', params, function(_, lenses, context)
      if lenses and vim.api.nvim_buf_is_loaded(bufnr) and context.version == vim.lsp.util.buf_versions[bufnr] then
        vim.lsp.codelens.save(lenses, bufnr, client.id)
        vim.lsp.codelens.display(lenses, bufnr, client.id)
      end
    end, bufnr)
  end
end

---Handles `workspace/codeLens/refresh`.
---@param context lsp.HandlerContext
---@return vim.NIL
function M.on_refresh(_, _, context)
  local client = vim.lsp.get_client_by_id(context.client_id)
  for bufnr in pairs(client and client.attached_buffers or {}) do
    refresh(bufnr)
  end
  return vim.NIL
end

---@param bufnr integer
function M.attach(bufnr)
  vim.api.nvim_create_autocmd({ 'TextChanged', 'InsertLeave' }, {
    group = vim.api.nvim_create_augroup('ordo.lenses.' .. bufnr, {}),
    buffer = bufnr,
    callback = function()
      refresh(bufnr)
    end,
  })
  refresh(bufnr)
end

return M
