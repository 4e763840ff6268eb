local function compose(f, g)
  return function(x) return g(f(x)) end
end
local function fold(count, state, step)
  for i = 0, count - 1 do state = step(state, i) end
  return state
end
local function reduce(x) return x % 1009 end
return function(n)
  return fold(n, 0, function(total, k)
    local scramble = compose(function(x) return x * k + 1 end, reduce)
    return total + fold(100, k, function(state, i) return scramble(state + i) end)
  end)
end
