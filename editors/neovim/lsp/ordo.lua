-- No root markers: one server serves every buffer, so an import always sees the unsaved text of an open file.

local commands = {}
for _, name in ipairs({ 'run', 'stop', 'show', 'explain', 'draw', 'open', 'latex' }) do
  commands['ordo.server.' .. name] = require('ordo.results').execute
end

---@type vim.lsp.Config
return {
  filetypes = { 'ordo' },
  -- Given a list whose program is missing, Neovim would only write to its log. The error of a function is shown.
  cmd = function(dispatchers)
    local binary = require('ordo.binary')
    local found, failures = binary.find()
    if not found then
      error(('Ordo found no working server.\n%s\n%s'):format(table.concat(failures, '\n'), binary.advice), 0)
    end
    return vim.lsp.rpc.start({ found.path, 'lsp' }, dispatchers)
  end,
  capabilities = {
    experimental = { ordoStatus = true, ordoVerdicts = true, ordoClipboard = true },
    workspace = { codeLens = { refreshSupport = true } },
  },
  before_init = function(params, config)
    -- Without a root, the server would look for importers only beside the open files.
    params.rootUri = params.rootUri ~= vim.NIL and params.rootUri or vim.uri_from_fname(vim.fn.getcwd())
    params.initializationOptions = params.initializationOptions or vim.tbl_get(config, 'settings', 'ordo')
  end,
  on_exit = require('ordo.status').on_exit,
  handlers = {
    ['ordo/status'] = require('ordo.status').on_status,
    ['ordo/verdicts'] = require('ordo.verdicts').on_verdicts,
    ['workspace/inlayHint/refresh'] = require('ordo.hints').on_refresh,
    ['textDocument/inlayHint'] = require('ordo.hints').on_hints,
    ['workspace/codeLens/refresh'] = require('ordo.lenses').on_refresh,
  },
  commands = commands,
}
