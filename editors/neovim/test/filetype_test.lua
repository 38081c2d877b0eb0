-- What works without a server: highlighting, buffer options and help.

---@type table<string, fun(editor: ordo.test.Editor)>
local tests = {}

---Each case is a line, and the group of the last character of some of its parts.
local highlighting = {
  { "formula φ'(größe, Ü) = ∀x'. ⊤", formula = 'Declaration', ["φ'"] = 'Formula', ['Ü'] = 'UpperName' },
  { "check G ⊨ ∀x'. ⊤ ∧ near(x')", ['⊨'] = 'Satisfies', ['∀'] = 'Quantifier', ['⊤'] = 'Boolean', near = 'Call' },
  { 'list x where G |= exists>=3 y. x notin Y', ['|='] = 'Satisfies', ['>='] = 'Quantifier', ['3'] = 'Number' },
  { 'x∈X and ¬succ(x, y)', ['∈'] = 'Operator', ['and'] = 'WordOperator', succ = 'Builtin' },
  { 'verify invariant f on graphs up to 6', invariant = 'Invariant', graphs = 'Range', ['up to'] = 'Phrase' },
  { 'graph G { order = natural }', order = 'Phrase', natural = 'Phrase' },
  { "in' order invariant android", ['in'] = '', order = '', invariant = '', ['and'] = '' },
  { '∄x₁ p ⇒ q ⟹ r', ['∄'] = 'Quantifier', ['₁'] = '', ['⇒'] = 'Operator', ['⟹'] = 'Operator' },
  { '(∀x) p ⇔ ∃y(q ⟺ near₁(y))', ['⇔'] = 'Operator', y = 'Variable', ['⟺'] = 'Operator', ['near₁'] = 'Call' },
  { 'edge₁ forall₂ X₃ x₁in', edge = '', forall = '', ['X₃'] = 'UpperName', ['in'] = '' },
  { [[∅ ⊊ A ∩ B]], ['∅'] = 'EmptySet', ['⊊'] = 'Operator', ['∩'] = 'Operator' },
  { [[A ∪ B \ {x | p}]], ['∪'] = 'Operator', ['\\'] = 'Operator', ['|'] = 'Operator' },
  { '∀x in A union B inter {x} minus C. p', union = 'WordOperator', inter = 'WordOperator', minus = 'WordOperator' },
  { 'check G|=|X|=3', ['G|='] = 'Satisfies', ['X|'] = 'Operator', ['X|='] = 'Operator' },
  { 'formula f(k: nat, X[1..k]) = x[k / 2]', nat = 'Sort', ['..'] = 'Operator', ['/'] = 'Operator', ['2'] = 'Number' },
  { 'hop*(x, y) & step+(x, y)', hop = 'Call', ['*'] = 'Operator', step = 'Call', ['+'] = 'Operator' },
  { 'f(k*(i - 1), x)', k = '', ['*'] = 'Operator', ['-'] = 'Operator' },
  { 'check line(path(n)) |= p for n in 3..8 expect n + 1', line = 'Call', ['for'] = 'Phrase', expect = 'Phrase' },
  { 'check G |= p for G in A, load("b.gr") expect true // all', ['for'] = 'Phrase', expect = 'Phrase' },
  { 'find word up to n |= p expect none', word = 'Declaration', ['up to'] = 'Phrase', none = 'Outcome' },
  { 'verify invariant f(3) on graphs expect proved', ['3'] = 'Number', graphs = 'Range', proved = 'Outcome' },
  { 'verify p on treewidth(2) up to 4', on = 'Range', treewidth = 'Range', ['2'] = 'Number', ['up to'] = 'Phrase' },
  { 'verify exists on trees. p on words', ['on trees'] = 'Variables', words = 'Range' },
  { 'graph product { for -- expect -- nat  none }', ['for'] = '', expect = '', nat = '', none = '' },
  { 'exists X union Y, edge e. p', X = 'UpperName', union = 'Variables', edge = 'Declaration' },
  { 'forall x not exists y. p', ['not'] = 'WordOperator', exists = 'Quantifier' },
  { 'exists x for y in X. {z : nat(z)} = X', ['for'] = '', nat = 'Call' },
  { 'distinguish A union(B, C) expect(e)', union = 'Call', expect = 'Call' },
  { [[import "a\"b // c" x]], import = 'Import', ['\\"'] = 'Escape', ['// c'] = 'String', x = '' },
  { '/* check */ x // list', check = 'Comment', x = '', list = 'Comment' },
  { '/// A check.', check = 'DocComment' },
}

tests['highlighting'] = function(editor)
  editor:open(vim.tbl_map(function(case)
    return case[1]
  end, highlighting))
  for row, case in ipairs(highlighting) do
    for part, expected in pairs(case) do
      if part ~= 1 then
        local _, column = case[1]:find(part, 1, true)
        local group = editor:lua("return vim.fn.synIDattr(vim.fn.synID(...), 'name')", row, column, 1)
        assert(group:gsub('^ordo', '') == expected, ('%s in %s is %q'):format(part, case[1], group))
      end
    end
  end
end

tests['comments toggle, and a prime is part of a word'] = function(editor)
  editor:open({ "x'' = y" })
  editor:type('ciwz<Esc>gcc')
  editor:see('// z = y')
end

tests['every command has a help entry'] = function(editor)
  editor:write('help/doc/ordo.txt', vim.fn.readfile('doc/ordo.txt'))
  editor:open({})
  editor:lua("vim.opt.runtimepath:append('~/help'); vim.cmd.helptags('~/help/doc')")
  local commands = editor:lua("return vim.fn.getcompletion('Ordo', 'command')")
  assert(#commands > 0)
  for _, command in ipairs(commands) do
    editor:type((':help :%s<CR>'):format(command))
    editor:wait('the help on ' .. command, function()
      return editor:lua('return vim.api.nvim_get_current_line()'):find('*:' .. command .. '*', 1, true)
    end)
  end
end

return tests
