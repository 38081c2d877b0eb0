-- The type checker must reject this call, which it can only do if it has read Neovim's annotations.
vim.api.nvim_buf_get_name('not a buffer')
