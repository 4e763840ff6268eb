-- Several results, so that nothing is allocated.
local NONE, LEFT, RIGHT = 0, 1, 2
local function event(i)
  local kind, urgent = i % 7, i % 3 == 0
  if kind == 0 then return urgent, NONE end
  if kind <= 3 then return urgent, LEFT, i % 5 end
  return urgent, RIGHT, i % 11, i % 4
end
local function score(urgent, tag, high, low)
  if tag == NONE then return 1 end
  if tag == LEFT then
    if high == 0 or high == 1 then return 2 end
    if urgent then return high * 3 end
    return -high
  end
  if high == 0 then return low end
  if urgent and high > low then return high - low end
  return high * low
end
return function(n)
  local total = 0
  for i = 0, n - 1 do total = total + score(event(i)) end
  return total
end
