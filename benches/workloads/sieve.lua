local new_table = require("table.new")
return function(n)
  local composite, primes = new_table(n, 0), 0
  for i = 2, n do
    if not composite[i] then
      primes = primes + 1
      for multiple = i * i, n, i do composite[multiple] = true end
    end
  end
  return primes
end
