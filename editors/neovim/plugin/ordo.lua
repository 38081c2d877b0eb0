if vim.g.loaded_ordo then
  return
end
vim.g.loaded_ordo = true

if vim.fn.has('nvim-0.11') == 0 then
  vim.notify('The Ordo plugin needs Neovim 0.11 or later.', vim.log.levels.WARN)
  return
end

---@param name string
---@param action fun()
---@param description string
local function command(name, action, description)
  vim.api.nvim_create_user_command(name, action, { desc = description, bar = true })
end

local ordo = require('ordo')
command('OrdoRun', ordo.run, 'Run every command of this buffer')
command('OrdoRunAtCursor', ordo.run_at_cursor, 'Run the command under the cursor')
command('OrdoExplain', ordo.explain, 'Explain the result under the cursor')
command('OrdoDraw', ordo.draw, 'Draw the structure or result under the cursor')
command('OrdoOpen', ordo.open, 'Open the whole result under the cursor')
command('OrdoLatex', ordo.latex, 'Yank the formula under the cursor as LaTeX')
command('OrdoStop', ordo.stop, 'Stop all runs')
command('OrdoRestart', ordo.restart, 'Restart the Ordo server')

local group = vim.api.nvim_create_augroup('ordo', {})
require('ordo.names').watch(group)

require('ordo.verdicts').define_highlights()
vim.api.nvim_create_autocmd('ColorScheme', { group = group, callback = require('ordo.verdicts').define_highlights })

vim.api.nvim_create_autocmd('LspDetach', {
  group = group,
  callback = function(event)
    local client = vim.lsp.get_client_by_id(event.data.client_id)
    if not client or client.name == 'ordo' then
      require('ordo.verdicts').clear(event.buf)
      require('ordo.lenses').clear(event.buf)
    end
  end,
})

-- Ranks are inlay hints, which Neovim hides by default. A user's own `on_attach` runs later and can undo this.
vim.api.nvim_create_autocmd('LspAttach', {
  group = group,
  callback = function(event)
    local client = vim.lsp.get_client_by_id(event.data.client_id)
    if client and client.name == 'ordo' then
      vim.lsp.inlay_hint.enable(true, { bufnr = event.buf })
      require('ordo.edits').attach(event.buf)
      require('ordo.lenses').attach(event.buf)
      require('ordo.typing').attach(event.buf)
    end
  end,
})

vim.lsp.enable('ordo')
