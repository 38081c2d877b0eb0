-- Sends the server the edits that Neovim misses.
--
-- Neovim 0.11 stops listening to a buffer that is edited while it has no client, as after a crash of the server, and
-- does not start again when a client is attached. The server would keep the old text, and its verdicts.

local M = {}

---For each buffer, the number of the listener that is in use.
---@type table<integer, integer>
local listeners = {}

---@type table<integer, string?>
local first_uris = {}

---@param bufnr integer
---@return vim.lsp.Client[]
local function clients(bufnr)
  return vim.lsp.get_clients({ name = 'ordo', bufnr = bufnr })
end

---@param bufnr integer
local function send_text(bufnr)
  local version = vim.api.nvim_buf_get_changedtick(bufnr)
  vim.lsp.util.buf_versions[bufnr] = version
  for _, client in ipairs(clients(bufnr)) do
    client:notify('textDocument/didChange', {
      textDocument = { uri = vim.uri_from_bufnr(bufnr), version = version },
      contentChanges = { { text = table.concat(vim.api.nvim_buf_get_lines(bufnr, 0, -1, true), '\n') .. '\n' } },
    })
  end
end

---Neovim reloads a renamed buffer by closing the URI that it had first, which may be another buffer's by now.
---@param bufnr integer
local function reopen_namesake(bufnr)
  for _, client in ipairs(clients(bufnr)) do
    for _, other in ipairs(vim.tbl_keys(client.attached_buffers)) do
      if other ~= bufnr and vim.uri_from_bufnr(other) == first_uris[bufnr] then
        vim.lsp.buf_detach_client(other, client.id)
        vim.lsp.buf_attach_client(other, client.id)
      end
    end
  end
end

---Listeners are called in the order of their attachment, so this one sees what Neovim's own has left undone.
---@param bufnr integer
function M.attach(bufnr)
  local own = (listeners[bufnr] or 0) + 1
  listeners[bufnr] = own
  first_uris[bufnr] = first_uris[bufnr] or vim.uri_from_bufnr(bufnr)
  vim.api.nvim_buf_attach(bufnr, false, {
    on_lines = function(_, _, changedtick)
      if listeners[bufnr] ~= own then
        return true
      elseif #clients(bufnr) > 0 and vim.lsp.util.buf_versions[bufnr] ~= changedtick then
        send_text(bufnr)
      end
    end,
    on_reload = function()
      if listeners[bufnr] == own then
        send_text(bufnr)
        vim.schedule_wrap(reopen_namesake)(bufnr)
      end
    end,
    on_detach = function()
      first_uris[bufnr] = nil
      for _, client in ipairs(clients(bufnr)) do
        vim.lsp.buf_detach_client(bufnr, client.id)
      end
    end,
  })
end

return M
