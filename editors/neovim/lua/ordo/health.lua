-- The report of `:checkhealth ordo`.

local M = {}

local function check_binary()
  local command = require('ordo').config().cmd
  if type(command) == 'table' then
    local report = vim.fn.executable(command[1] or '') == 1 and vim.health.ok or vim.health.error
    report('Your configuration replaces the search for the binary with: ' .. table.concat(command, ' '))
    return
  end
  local binary = require('ordo.binary')
  local found, failures = binary.find()
  for _, failure in ipairs(failures) do
    vim.health.info(failure)
  end
  if found then
    vim.health.ok(('%s at %s'):format(found.version, found.path))
  else
    vim.health.error('No working ordo binary', binary.advice)
  end
end

local function check_server()
  local client = vim.lsp.get_clients({ name = 'ordo' })[1]
  if not client then
    vim.health.info('The server is not running. It starts with the first .ordo file, or on :OrdoRestart.')
    return
  end
  vim.health.ok('The server is running')
  for bufnr in pairs(client.attached_buffers) do
    if not vim.lsp.inlay_hint.is_enabled({ bufnr = bufnr }) then
      vim.health.warn(
        'Inlay hints, and so the ranks of formulas, are hidden in ' .. vim.api.nvim_buf_get_name(bufnr),
        (':lua vim.lsp.inlay_hint.enable(true, { bufnr = %d })'):format(bufnr)
      )
    end
  end
end

function M.check()
  vim.health.start('Ordo')
  if vim.fn.has('nvim-0.11') == 0 then
    vim.health.error('The plugin needs Neovim 0.11 or later')
    return
  end
  check_binary()
  check_server()
  vim.health.info('The server writes its errors to ' .. vim.lsp.log.get_filename())
end

return M
