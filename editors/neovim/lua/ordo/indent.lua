-- Indents a line from the text above it, which need not parse yet.
--
-- An item starts at the margin. A line inside brackets is indented from the line that opened them, and any other line
-- that continues an item from the margin. `ordo fmt` may indent a part of a formula further, and that is left as it is.

local M = {}

---The words that start an item.
M.keywords = vim.split(
  'import relation constant formula graph digraph poset structure word '
    .. 'check assert list count minimize maximize verify assume find distinguish',
  ' '
)

---How many lines are searched for the start of an item. Beyond that, a line keeps the indent of the one before.
local reach = 500

---What an item cannot end with.
local unfinished = vim.regex(
  [[\v([=.&,!<>:+\\∧∨¬→↔⇒⇔⊨∈⊆∩∪]|\s\||<(and|or|not|implies|iff|where|in|on|for|expect))$]]
)

---@param lnum integer
---@return string
local function line(lnum)
  return vim.api.nvim_buf_get_lines(0, lnum - 1, lnum, false)[1] or ''
end

---Whether a line starts inside a comment that an earlier one has opened.
---@param lnum integer
---@return boolean
local function is_in_comment(lnum)
  local group = vim.fn.synIDattr(vim.fn.synID(lnum, 1, 1), 'name')
  return group:find('Comment') ~= nil and not line(lnum):find('^/[/*]')
end

---A line without its comment, its margins and what is in its strings.
---@param lnum integer
---@return string
local function code(lnum)
  local text = is_in_comment(lnum) and (line(lnum):match('%*/(.*)') or '') or line(lnum)
  local bare = text:gsub('\\["\\]', ''):gsub('"[^"]*"', '""'):gsub('/%*.-%*/', ''):gsub('/[/*].*', '')
  return vim.trim(bare)
end

---@param text string
---@return boolean
local function starts_item(text)
  return vim.list_contains(M.keywords, text:match("^[%w_'\128-\255]+"))
end

---The value of 'indentexpr'.
---@param lnum integer
---@return integer
function M.of(lnum)
  local own, step = code(lnum), vim.fn.shiftwidth()
  if is_in_comment(lnum) then
    return -1
  elseif starts_item(own) then
    return 0
  end
  local first = lnum - 1
  while first > 1 and not starts_item(code(first)) do
    first = first - 1
    if lnum - first > reach then
      return vim.fn.indent(vim.fn.prevnonblank(lnum - 1))
    end
  end
  -- The line of each open bracket, and the last line with code.
  ---@type integer[]
  local open = {}
  local last = first
  for row = first, lnum - 1 do
    local text = code(row)
    last = text == '' and last or row
    for bracket in text:gmatch('[%(%)%[%]{}]') do
      if bracket:find('[%(%[{]') then
        table.insert(open, row)
      else
        table.remove(open)
      end
    end
  end
  local outer = #open > 0 and vim.fn.indent(open[#open] or first) or nil
  if outer and own:find('^[%)%]}]') then
    return outer
  elseif own ~= '' then
    return starts_item(code(first)) and math.max((outer or 0) + step, vim.fn.indent(lnum)) or 0
  elseif outer or unfinished:match_str(code(last)) then
    return math.max((outer or 0) + step, vim.fn.indent(last))
  end
  -- A comment may stand inside an item that looks finished.
  return line(lnum):find('%S') and vim.fn.indent(lnum) or 0
end

return M
