-- Refuses a JSON request that has a key or an enum value which the contract lacks.
--
-- Envoy's transcoder drops those and has no setting to refuse them, so a misspelt "safetyGap"
-- would get a plan without the gap. This walks the JSON for names alone; the transcoder reads it.

local schema = dofile("schema.lua")
local DEEPEST = 32

local function refuse(path, cause)
  error((path == "" and "" or path .. ": ") .. cause, 0)
end

local function broken(at)
  refuse("", "not valid JSON at byte " .. at)
end

-- The next character that is not white space, and its position.
local function peek(text, at)
  at = text:find("[^ \t\r\n]", at) or #text + 1
  return text:sub(at, at), at
end

-- Each reader takes the position of a thing's first byte, and returns the position after it.
local function read_string(text, at)
  local mark = text:find('["\\]', at + 1)
  while mark and text:sub(mark, mark) == "\\" do
    mark = text:find('["\\]', mark + 2)
  end
  if text:sub(at, at) ~= '"' or not mark then broken(at) end
  return mark + 1, text:sub(at + 1, mark - 1)
end

local function read_scalar(text, at, kind, path)
  local after, word
  if text:sub(at, at) == '"' then
    after, word = read_string(text, at)
  else
    word = text:match("^[%w.+-]+", at) or broken(at)
    after = at + #word
    if word == "null" then return after end
  end
  if kind and kind.values and not kind.values[word] then
    refuse(path, "unknown value '" .. word:sub(1, 60) .. "'")
  end
  return after
end

local function read_items(text, at, closer, read_item)
  local mark, from = peek(text, at + 1)
  local index = 0
  while mark ~= closer do
    if index > 0 and mark ~= "," then broken(from) end
    mark, from = peek(text, index > 0 and from + 1 or from)
    mark, from = peek(text, read_item(from, index))
    index = index + 1
  end
  return from + 1
end

local read_value

local function read_object(text, at, kind, path, depth)
  local seen = {}
  return read_items(text, at, "}", function(from)
    local after, key = read_string(text, from)
    -- The schema has no entry for a map, whose keys are the caller's own.
    local field = not (kind and kind.fields) and { name = key } or kind.fields[key]
    if not field then refuse(path, "unknown key '" .. key:sub(1, 60) .. "'") end
    local inner = (path == "" and "" or path .. ".") .. field.name:sub(1, 60)
    if seen[field.name] then refuse(inner, "given twice") end
    seen[field.name] = true
    local mark, colon = peek(text, after)
    if mark ~= ":" then broken(colon) end
    return read_value(text, colon + 1, schema[field.type], inner, depth + 1)
  end)
end

read_value = function(text, from, kind, path, depth)
  local mark, at = peek(text, from)
  if depth > DEEPEST then refuse("", "the JSON is nested too deeply") end
  if mark == "{" then return read_object(text, at, kind, path, depth) end
  if mark ~= "[" then return read_scalar(text, at, kind, path) end
  return read_items(text, at, "]", function(item, index)
    return read_value(text, item, kind, path .. "[" .. index .. "]", depth + 1)
  end)
end

local function check(text, kind)
  if peek(text, 1) == "" then return end
  local mark, at = peek(text, read_value(text, 1, kind, "", 0))
  if mark ~= "" then broken(at) end
end

function envoy_on_request(handle)
  local headers = handle:headers()
  local content = headers:get("content-type") or ""
  if content == "application/grpc" or content:find("^application/grpc%+") then return end
  local request = schema[headers:get(":path"):match("^/[^?]*")]
  if not request then
    -- The transcoder is looser about paths, and must not see a body that was not checked.
    return handle:respond(
      { [":status"] = "404", ["content-type"] = "application/json" },
      '{"code": 5, "message": "no such method; try /bucketwheel.v1.SolverService/Solve"}\n'
    )
  end
  local body = handle:body()
  local sound, cause = pcall(check, body and body:getBytes(0, body:length()) or "", schema[request])
  if not sound then
    handle:respond(
      { [":status"] = "400", ["content-type"] = "application/json" },
      '{"code": 3, "message": "' .. cause:gsub('[%c"\\\128-\255]', "?") .. '"}\n'
    )
  end
end
