-- Keeps the lenses current.
--
-- After 0.11, Neovim does that itself for a buffer whose lenses are enabled. Neovim 0.11 has no `enable`, and leaves
-- the requests to plugins.

local M = {}

---Neovim's module, whose functions depend on its version.
local codelens = vim.lsp.codelens --[[@as table<string, function?>]]

---For Neovim 0.11, whose own refresh drops a call that comes while another waits for its reply.
---@param bufnr integer
local function request(bufnr)
  local show = codelens.on_codelens
  if vim.g.ordo_lenses == false or not show then
    return
  end
  for _, client in ipairs(vim.lsp.get_clients({ name = 'ordo', bufnr = bufnr })) do
    local params = { textDocument = vim.lsp.util.make_text_document_params(bufnr) }
    client:request('textDocument/codeLens', params, function(err, lenses, context)
      if vim.api.nvim_buf_is_loaded(bufnr) and context.version == vim.lsp.util.buf_versions[bufnr] then
        show(err, lenses, context)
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
