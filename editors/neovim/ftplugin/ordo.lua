if vim.b.did_ftplugin then
  return
end
vim.b.did_ftplugin = true

vim.bo.commentstring = '// %s'
vim.bo.comments = 's1:/*,mb:*,ex:*/,:///,://'
vim.bo.suffixesadd = '.ordo'
-- A prime belongs to the name before it.
vim.cmd('setlocal iskeyword+=39')
-- A new line does not continue a comment, which would swallow the item that it documents.
vim.cmd('setlocal formatoptions-=t formatoptions+=cql')
-- As `ordo fmt` has it.
vim.cmd('setlocal expandtab shiftwidth=2 softtabstop=-1')

vim.b.undo_ftplugin = 'setlocal commentstring< comments< suffixesadd< iskeyword< formatoptions< et< sw< sts<'
