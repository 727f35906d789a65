#!/usr/bin/env lua
-- A REPL on `edclient attach`. Tab completes, a final comma asks for another row, and Ctrl-O puts the line in capitals.
local json = require "cjson"

-- Lua's pipes go one way, so the events come back through a named one.
local folder = io.popen("mktemp -d"):read()
os.execute(("mkfifo '%s/events'"):format(folder))
local requests = io.popen(("exec edclient attach --json >'%s/events'"):format(folder), "w")
local events = io.open(folder .. "/events")
os.remove(folder .. "/events")
os.remove(folder)

local function request(message) requests:write(json.encode(message), "\n"):flush() end
local function word(text) return { text = text, partial = false } end
local answers = {
  Complete = function() return { Candidates = { candidates = { word "select", word "set", word "update" } } } end,
  IsComplete = function(asked) return { IsComplete = asked.line:sub(-1) ~= "," } end,
  Function = function(asked)
    return { Function = { line = asked.line:upper(), cursor = asked.cursor, outcome = "Refresh" } }
  end,
}
local read = { Read = { { Prompt = "ready> " }, { History = "demo" }, "Record", "Complete", { Until = "ClientAgrees" } } }

request { Configure = { { Function = { name = "shout", help = "Puts the line in capitals" } } } }
request { Command = { "bind", "^O", "shout" } }
request(read)
for line in events:lines() do
  local name, event = next(json.decode(line))
  if name == "Ask" then
    local kind, asked = next(event.question)
    request { Answer = { id = event.id, answer = answers[kind](asked) } }
  elseif name == "Tokens" then
    print("[" .. table.concat(event.argv, "][") .. "]")
    request(read)
  elseif name == "Finished" then
    if event == "EndOfFile" then break end
    request(event == "Interrupt" and read or { Split = assert(event.Line, line) })
  end
end
