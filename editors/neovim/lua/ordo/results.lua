-- Shows what the server's commands return.

local M = {}

---Handles a reply to `workspace/executeCommand`.
---@param err? lsp.ResponseError
---@param result any
---@param context lsp.HandlerContext
function M.on_result(err, result, context)
  local command = context.params and context.params.command
  if err then
    vim.notify('Ordo: ' .. err.message, vim.log.levels.WARN)
  elseif command == 'ordo.server.explain' and result then
    vim.lsp.util.open_floating_preview(vim.lsp.util.convert_input_to_markdown_lines(result), 'markdown', {})
  elseif command == 'ordo.server.latex' then
    vim.fn.setreg('"', result)
    if vim.fn.has('clipboard') == 1 then
      vim.fn.setreg('+', result)
    end
    vim.notify('Yanked as LaTeX')
  end
end

return M
