-- Keeps the hints of formulas current.
--
-- A `verify` changes them while the text stays, which Neovim 0.11 handles badly in two ways. It refreshes only the
-- buffers that are in a window. And if it redraws between a refresh and the reply, it keeps the old hints until the
-- next edit.

local M = {}

---Handles `workspace/inlayHint/refresh`. Enabling hints again makes Neovim forget what it drew and ask anew.
---@param context lsp.HandlerContext
---@return vim.NIL
function M.on_refresh(_, _, context)
  local client = vim.lsp.get_client_by_id(context.client_id)
  for bufnr in pairs(client and client.attached_buffers or {}) do
    if vim.lsp.inlay_hint.is_enabled({ bufnr = bufnr }) then
      vim.lsp.inlay_hint.enable(true, { bufnr = bufnr })
    end
  end
  return vim.NIL
end

---Handles a reply to `textDocument/inlayHint`. Only the first reply after a refresh is sure to be drawn, so a reply
---is dropped while another is on its way.
---@param err? lsp.ResponseError
---@param hints? lsp.InlayHint[]
---@param context lsp.HandlerContext
function M.on_hints(err, hints, context)
  local client = vim.lsp.get_client_by_id(context.client_id)
  if not client then
    return
  end
  for _, request in pairs(client.requests) do
    if request.type == 'pending' and request.method == context.method and request.bufnr == context.bufnr then
      return
    end
  end
  vim.lsp.handlers[context.method](err, hints, context)
end

return M
