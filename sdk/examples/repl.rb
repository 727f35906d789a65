#!/usr/bin/env ruby
# A REPL on `edclient attach`. Tab completes, a final comma asks for another row, and Ctrl-O puts the line in capitals.
require "json"

editor = IO.popen(%w[edclient attach --json], "r+:utf-8")
request = ->(message) { editor.puts JSON.generate(message) }
answers = {
  "Complete" => ->(_) { { Candidates: { candidates: %w[select set update].map { |text| { text:, partial: false } } } } },
  "IsComplete" => ->(asked) { { IsComplete: !asked["line"].end_with?(",") } },
  "Function" => ->(asked) { { Function: { line: asked["line"].upcase, cursor: asked["cursor"], outcome: "Refresh" } } },
}
read = { Read: [{ Prompt: "ready> " }, { History: "demo" }, "Record", "Complete", { Until: "ClientAgrees" }] }

request.(Configure: [{ Function: { name: "shout", help: "Puts the line in capitals" } }])
request.(Command: %w[bind ^O shout])
request.(read)
editor.each_line do |line|
  case JSON.parse(line).first
  in ["Ask", ask] then request.(Answer: { id: ask["id"], answer: ask["question"].first.then { answers[_1].(_2) } })
  in ["Finished", "Interrupt"] then request.(read)
  in ["Finished", Hash => ending] if ending["Line"] then request.(Split: ending["Line"])
  in ["Finished", ending] then ending == "EndOfFile" ? break : abort(ending.to_s)
  in ["Tokens", tokens]
    puts tokens["argv"].map { "[#{_1}]" }.join
    request.(read)
  else # Other events need no reply.
  end
end
