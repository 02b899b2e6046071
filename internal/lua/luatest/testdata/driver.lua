-- Returns a function that runs a chunk and describes how it ended. A chunk can call show, which
-- writes values without addresses and with keys in order, and try, which shows a protected call.
local show

local function describe(value, depth)
  local kind = type(value)
  if kind == "number" then
    return value ~= value and "nan" or string.format("%.17g", value)
  elseif kind == "string" then
    return '"' .. value .. '"'
  elseif kind == "boolean" or kind == "nil" then
    return tostring(value)
  elseif kind ~= "table" or depth > 20 then
    return kind
  end
  local fields = {}
  for k, v in next, value do
    fields[#fields + 1] = describe(k, depth + 1) .. "=" .. describe(v, depth + 1)
  end
  table.sort(fields)
  return "{" .. table.concat(fields, ",") .. "}"
end

function show(...)
  local values = {...}
  for i = 1, select("#", ...) do
    values[i] = describe(values[i], 0)
  end
  return table.concat(values, " ")
end

local function try(...)
  return show(pcall(...))
end

return function(source)
  local chunk, problem = loadstring("local show, try = ...; " .. source, "=case")
  if not chunk then
    return "syntax " .. problem
  end
  return try(chunk, show, try)
end
