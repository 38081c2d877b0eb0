-- Sends the server's commands, and shows what they return.

local M = {}

---@param err? lsp.ResponseError
---@param result any
---@param context lsp.HandlerContext
local function show(err, result, context)
  local command = context.params and context.params.command
  if err then
    vim.notify('Ordo: ' .. err.message, vim.log.levels.WARN)
  elseif (command == 'ordo.server.explain' or command == 'ordo.server.show') and result then
    vim.lsp.util.open_floating_preview(vim.lsp.util.convert_input_to_markdown_lines(result), 'markdown', {})
  elseif command == 'ordo.server.latex' then
    vim.fn.setreg('"', result)
    if vim.fn.has('clipboard') == 1 then
      vim.fn.setreg('+', result)
    end
    vim.notify('Yanked as LaTeX')
  end
end

---Also the client's own handler of a command, since Neovim would drop the result of a lens or a code action, and
---after a lens would draw all lenses itself.
---@param call lsp.Command
---@param context { client_id: integer, bufnr?: integer }
function M.execute(call, context)
  local client = vim.lsp.get_client_by_id(context.client_id)
  if client then
    local params = { command = call.command, arguments = call.arguments }
    client:request('workspace/executeCommand', params, show, context.bufnr)
  end
end

return M
