if vim.b.did_indent then
  return
end
vim.b.did_indent = true

local keys = { 'o', 'O', '!^F', '0}', '0)', '0]', '0&', '0|', '0=->', '0=<->' }
for _, word in ipairs(require('ordo.indent').keywords) do
  table.insert(keys, '0=' .. word .. ' ')
end

vim.bo.indentexpr = "v:lua.require'ordo.indent'.of(v:lnum)"
vim.bo.indentkeys = table.concat(keys, ',')

vim.b.undo_indent = 'setlocal indentexpr< indentkeys<'
