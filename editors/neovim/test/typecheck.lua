-- Checks the plugin against its annotations and Neovim's, by asking the EmmyLua language server for diagnostics.
-- Run from the plugin's folder: nvim --clean -l test/typecheck.lua

local patience = 180 * 1000
local root = assert(vim.uv.cwd())
local indexed = false

local client_id = assert(vim.lsp.start({
  name = 'emmylua',
  cmd = { assert(vim.env.ORDO_TEST_EMMYLUA), '--resources-path', 'none' },
  root_dir = root,
  handlers = {
    ['$/progress'] = function(_, progress)
      -- The first task that the server reports is the loading of the workspace.
      indexed = indexed or progress.value.kind == 'end'
    end,
  },
}, { attach = false }))
local client = assert(vim.lsp.get_client_by_id(client_id))
assert(
  vim.wait(patience, function()
    return indexed
  end),
  'EmmyLua did not load the workspace'
)

---@param path string
---@return lsp.Diagnostic[]
local function diagnose(path)
  local params = { textDocument = { uri = vim.uri_from_fname(vim.fs.joinpath(root, path)) } }
  local reply = assert(client:request_sync('textDocument/diagnostic', params, patience))
  return assert(reply.result, vim.inspect(reply.err)).items
end

-- A checker that has not understood the workspace finds nothing, which must not pass for success.
local control = vim.inspect(diagnose('test/ill_typed.lua'))
assert(control:find('param%-type%-mismatch'), 'EmmyLua missed the fault in test/ill_typed.lua: ' .. control)

local sources = vim.fn.glob('{ftdetect,ftplugin,lsp,lua,plugin}/**/*.lua', true, true)
local faults = 0
for _, path in ipairs(sources) do
  for _, diagnostic in ipairs(diagnose(path)) do
    faults = faults + 1
    io.write(('%s:%d: %s [%s]\n'):format(path, diagnostic.range.start.line + 1, diagnostic.message, diagnostic.code))
  end
end
io.write(('%d type faults in %d files\n'):format(faults, #sources))
client:stop(true)
os.exit(faults == 0 and 0 or 1)
