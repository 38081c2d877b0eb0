if vim.b.did_ftplugin then
  return
end
vim.b.did_ftplugin = true

vim.bo.commentstring = '// %s'
vim.bo.comments = 's1:/*,mb:*,ex:*/,:///,://'
vim.bo.suffixesadd = '.ordo'
-- A prime belongs to the name before it.
vim.cmd('setlocal iskeyword+=39 formatoptions-=t formatoptions+=croql')

vim.b.undo_ftplugin = 'setlocal commentstring< comments< suffixesadd< iskeyword< formatoptions<'
