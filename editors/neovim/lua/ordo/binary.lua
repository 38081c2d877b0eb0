-- Finds an `ordo` binary that works, or says why each place had none.

local M = {}

M.advice = 'Install it with "cargo install --locked --path server" in its checkout, or set vim.g.ordo_server_path.'

local probe_seconds = 10

---@class ordo.Binary
---@field path string
---@field version string what `--version` printed

---@param path string
---@return string? version
---@return string? fault the rest of a sentence about the path
local function probe(path)
  if vim.fn.getftime(path) == -1 then
    return nil, 'does not exist'
  end
  if vim.fn.executable(path) == 0 then
    return nil, 'is not executable'
  end
  local spawned, process = pcall(vim.system, { path, '--version' }, { text = true })
  if not spawned then
    if tostring(process):find('ENOENT') then
      return nil, 'needs an interpreter or loader that is missing'
    end
    return nil, 'cannot be run: ' .. tostring(process)
  end
  local result = process:wait(probe_seconds * 1000)
  -- 124 is how `wait` reports its timeout.
  if not result or result.code == 124 then
    return nil, ('did not answer --version within %d s'):format(probe_seconds)
  end
  if result.code ~= 0 or result.signal ~= 0 then
    local ending = result.signal ~= 0 and 'was killed by signal ' .. result.signal
      or 'exited with status ' .. result.code
    local stderr = vim.trim(result.stderr or '')
    return nil, stderr == '' and ending or ending .. ': ' .. stderr
  end
  local version = vim.trim(result.stdout or '')
  if not version:find('^ordo %d+%.%d+') then
    return nil, ('is not Ordo: --version printed %q'):format(version:sub(1, 80))
  end
  return version
end

---A configured path is the only candidate: falling back would silently run a binary that the user did not choose.
---@return { origin: string, path: string }[] candidates the path is empty where a search found nothing
local function candidates()
  local configured = vim.g.ordo_server_path
  if configured and configured ~= '' then
    return { { origin = 'vim.g.ordo_server_path', path = vim.fs.abspath(configured) } }
  end
  local file_name = vim.fn.has('win32') == 1 and 'ordo.exe' or 'ordo'
  return {
    { origin = 'PATH', path = vim.fn.exepath('ordo') },
    { origin = 'Cargo', path = vim.fs.abspath('~/.cargo/bin/' .. file_name) },
  }
end

---@return ordo.Binary? found
---@return string[] failures one line for each attempt that failed
function M.find()
  local failures = {}
  for _, candidate in ipairs(candidates()) do
    if candidate.path == '' then
      table.insert(failures, candidate.origin .. ': no folder holds an executable ordo')
    else
      local version, fault = probe(candidate.path)
      if version then
        return { path = candidate.path, version = version }, failures
      end
      table.insert(failures, ('%s: %s %s'):format(candidate.origin, candidate.path, fault))
    end
  end
  return nil, failures
end

return M
