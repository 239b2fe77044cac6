#!/usr/bin/env lua
-- A queue, and a counter of words.

local Queue = {}
Queue.__index = Queue

function Queue.new(...)
  return setmetatable({ first = 1, ... }, Queue)
end

function Queue:pop()
  local item <const> = self[self.first]
  self.first = self.first + 1
  return item
end

local function count(text)
  local total = 0
  text:gsub("%S+", function() total = total + 1 end)
  return total
end

Queue.__tostring = function(queue) return ("at %d"):format(queue.first) end

print(count(Queue.new([[one two three]]):pop()))
