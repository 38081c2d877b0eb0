vim.filetype.add({ extension = { ordo = 'ordo' } })
