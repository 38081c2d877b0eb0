-- Lets a Neovim plugin manager install this whole repository. The plugin is in editors/neovim.

local own = assert(debug.getinfo(1, 'S')).source:sub(2)
local folder = vim.fn.fnamemodify(own, ':p:h:h') .. '/editors/neovim'
vim.opt.runtimepath:append(folder)
vim.cmd.source(vim.fn.fnameescape(folder .. '/ftdetect/ordo.lua'))
vim.cmd.source(vim.fn.fnameescape(folder .. '/plugin/ordo.lua'))
if vim.fn.filereadable(folder .. '/doc/tags') == 0 then
  -- The folder may be read-only.
  pcall(vim.cmd.helptags, vim.fn.fnameescape(folder .. '/doc'))
end
