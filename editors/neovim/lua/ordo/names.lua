-- Gives each Ordo buffer a name of its own, and tells the server when that name changes.
--
-- The server knows a buffer only by its URI, and Neovim gives every unnamed buffer the URI `file://`. So an unnamed
-- buffer gets a placeholder, such as `untitled:/working/folder/Untitled-2`, until it is written to a file.

local M = {}

---@param bufnr integer
---@return boolean
local function has_placeholder(bufnr)
  return vim.api.nvim_buf_get_name(bufnr) == vim.b[bufnr].ordo_placeholder
end

---Runs a command that renames a buffer. Neovim keeps the old name as a new buffer, which a placeholder does not need.
---@param bufnr integer
---@param command string
local function replace_placeholder(bufnr, command)
  local placeholder = vim.b[bufnr].ordo_placeholder
  local succeeded, failure = true, nil
  vim.api.nvim_buf_call(bufnr, function()
    succeeded, failure = pcall(vim.api.nvim_command, 'keepalt ' .. command)
  end)
  for _, other in ipairs(vim.api.nvim_list_bufs()) do
    if other ~= bufnr and vim.api.nvim_buf_get_name(other) == placeholder then
      vim.api.nvim_buf_delete(other, { force = true })
    end
  end
  if not succeeded then
    vim.api.nvim_echo({ { tostring(failure) } }, true, { err = true })
  end
end

---Makes `:write` treat a buffer with a placeholder as it treats an unnamed one.
---@param event vim.api.keyset.create_autocmd.callback_args
local function on_write(event)
  if event.match == vim.b[event.buf].ordo_placeholder then
    vim.api.nvim_echo({ { 'E32: No file name' } }, true, { err = true })
  else
    -- Neovim has already asked for a `!` if the file exists.
    replace_placeholder(event.buf, ('saveas! %s %s'):format(vim.v.cmdarg, vim.fn.fnameescape(event.match)))
  end
end

---Gives a buffer the placeholder that it needs, or takes away one that it no longer needs.
---@param bufnr integer
local function update(bufnr)
  local is_served = vim.bo[bufnr].filetype == 'ordo' and vim.bo[bufnr].buftype == ''
  local group = 'ordo.names.' .. bufnr
  if is_served and vim.api.nvim_buf_get_name(bufnr) == '' then
    local path = vim.fs.joinpath(vim.fn.getcwd(), 'Untitled-' .. bufnr)
    local placeholder = 'untitled:' .. vim.uri_from_fname(path):gsub('^file://', '')
    vim.b[bufnr].ordo_placeholder = placeholder
    vim.api.nvim_buf_set_name(bufnr, placeholder)
    vim.api.nvim_create_autocmd('BufWriteCmd', {
      group = vim.api.nvim_create_augroup(group, {}),
      buffer = bufnr,
      nested = true,
      callback = on_write,
    })
  elseif has_placeholder(bufnr) then
    if not is_served then
      replace_placeholder(bufnr, 'silent 0file')
    end
  elseif vim.b[bufnr].ordo_placeholder then
    vim.b[bufnr].ordo_placeholder = nil
    vim.api.nvim_create_augroup(group, {})
  end
end

---The clients that each buffer had before its name began to change.
---@type table<integer, vim.lsp.Client[]>
local detached = {}

---Call it before |vim.lsp.enable()|, so that a buffer has its name by the time that it is attached.
---@param group integer
function M.watch(group)
  vim.api.nvim_create_autocmd('FileType', {
    group = group,
    nested = true,
    callback = function(event)
      update(event.buf)
    end,
  })
  -- Neovim would send the edits under the new name without opening it, until the next write.
  vim.api.nvim_create_autocmd('BufFilePre', {
    group = group,
    nested = true,
    callback = function(event)
      detached[event.buf] = vim.lsp.get_clients({ name = 'ordo', bufnr = event.buf })
      for _, client in ipairs(detached[event.buf]) do
        vim.lsp.buf_detach_client(event.buf, client.id)
      end
    end,
  })
  vim.api.nvim_create_autocmd('BufFilePost', {
    group = group,
    nested = true,
    callback = function(event)
      local clients = detached[event.buf] or {}
      detached[event.buf] = nil
      update(event.buf)
      for _, client in ipairs(vim.bo[event.buf].filetype == 'ordo' and clients or {}) do
        vim.lsp.buf_attach_client(event.buf, client.id)
      end
    end,
  })
  for _, bufnr in ipairs(vim.api.nvim_list_bufs()) do
    update(bufnr)
  end
end

return M
